import type { Reply } from "../connection.ts";
import type { Cue, ListeningMode } from "../link.ts";

type ModeCue = Extract<Cue, { type: "mode" }>;

interface ProbeHooks {
  /** How the toy is meant to listen. */
  mode(): ListeningMode;
  show(cue: ModeCue, listening: ListeningMode): void;
  send(reply: Reply): void;
}

/**
 * Finds the UDP address of a toy that has not yet sent audio.
 *
 * Only a datagram gives a toy's address, and only an open microphone sends one. So a toy that has
 * something to hear, and has not listened, is put in `auto`, where it listens after any turn.
 */
export class UdpAddressProbe {
  readonly #hooks: ProbeHooks;
  #cue: ModeCue = { type: "mode", mode: "conversation", character: "Cheeko" };
  #hasListened = false;
  #muted = false;

  constructor(hooks: ProbeHooks) {
    this.#hooks = hooks;
  }

  /** Nobody may hear a push-to-talk toy whose button is not held. */
  get muted(): boolean {
    return this.#muted;
  }

  /** A change of listening mode must repeat the toy's mode and character. */
  shown(cue: Cue): void {
    if (cue.type === "mode") {
      this.#cue = cue;
    }
  }

  listened(mode: ListeningMode | undefined): void {
    this.#hasListened = true;
    this.#muted &&= mode !== "manual";
  }

  start(): void {
    if (!this.#hasListened) {
      this.#muted = this.#hooks.mode() === "manual";
      this.#hooks.show(this.#cue, "auto");
      this.#hooks.send({ type: "tts", state: "start" });
      this.#hooks.send({ type: "tts", state: "stop" });
    }
  }

  /** Before the `tts stop` at which the toy decides whether to listen again. */
  finish(): void {
    if (this.#muted) {
      this.#muted = false;
      this.#hooks.show(this.#cue, "manual");
    }
  }
}
