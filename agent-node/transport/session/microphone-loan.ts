import type { Reply } from "../connection.ts";
import type { Cue, ListeningMode } from "../link.ts";

type ModeCue = Extract<Cue, { type: "mode" }>;

interface Lender {
  /** How the toy is meant to listen. */
  mode(): ListeningMode;
  show(cue: ModeCue, listening: ListeningMode): void;
  send(reply: Reply): void;
}

/**
 * Only a datagram gives a toy's address, and only an open microphone sends one. So a toy that has
 * something to hear, and has not listened, is put in `auto`, where it listens after any turn.
 */
export class MicrophoneLoan {
  readonly #lender: Lender;
  #cue: ModeCue = { type: "mode", mode: "conversation", character: "Cheeko" };
  #hasListened = false;
  #muted = false;

  constructor(lender: Lender) {
    this.#lender = lender;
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

  borrow(): void {
    if (!this.#hasListened) {
      this.#muted = this.#lender.mode() === "manual";
      this.#lender.show(this.#cue, "auto");
      this.#lender.send({ type: "tts", state: "start" });
      this.#lender.send({ type: "tts", state: "stop" });
    }
  }

  /** Before the `tts stop` at which the toy decides whether to listen again. */
  giveBack(): void {
    if (this.#muted) {
      this.#muted = false;
      this.#lender.show(this.#cue, "manual");
    }
  }
}
