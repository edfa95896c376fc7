import { McpServer } from "../../../simulator/firmware/mcp-server.ts";
import { isThinking, type Message } from "../../../simulator/firmware/messages.ts";
import { Hardware, toolsByDialect } from "../../../simulator/firmware/tools.ts";
import { messageOf } from "../../api/client.ts";
import { loadOpus, type Opus } from "../audio/opus.ts";
import { Manifest, PackPlayer } from "../audio/pack-player.ts";
import { Speaker } from "../audio/speaker.ts";
import { BUILD, boot, type Credentials } from "./boot.ts";
import { Channel } from "./channel.ts";
import { CLEARED, changesFor, type Display, type Phase } from "./display.ts";
import { keptIdentity } from "./identity.ts";
import { type WireEntry, type WireLogger, withEntry } from "./wire-log.ts";

/** As long as a real toy waits. It starts again when the server says that it is thinking. */
const REPLY_PATIENCE_MS = 20_000;
const STILL_PLAYING_MS = 20_000;
/** Audio frames come too fast to draw the page for each. */
const WIRE_REDRAW_MS = 250;

const CLOSE_PROBLEMS: Record<string, string> = {
  replaced: "This toy was used in another tab. Press or tap to bring it back here.",
  dropped: "The connection was lost. Press or tap to connect again.",
};

/** What the toy does by itself: boot, connect, and obey the server. */
export class Firmware {
  readonly hardware = new Hardware();
  readonly speaker = new Speaker();
  identity = keptIdentity();
  display: Display = { phase: "booting", lines: [] };
  wire: WireEntry[] = [];
  protected readonly packs: PackPlayer;
  protected opus?: Opus;
  protected channel?: Channel;
  readonly #mcp: McpServer;
  readonly #onChange: () => void;
  #credentials?: Credentials;
  #power = new AbortController();
  #phase = new AbortController();
  #saidPlayingAt = 0;
  #wireRedraw?: ReturnType<typeof setTimeout>;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
    const target = { hardware: this.hardware, reboot: () => setTimeout(() => this.restart()) };
    this.#mcp = new McpServer(toolsByDialect.cheeko, target, BUILD);
    this.packs = new PackPlayer({
      onTrack: (track) => this.show({ track }),
      onProgress: () => this.#sayStillPlaying(),
      onFault: (problem) => this.show({ problem }),
      onEnd: () => this.enter("idle"),
    });
  }

  /** Switches on, or off and on. `problem` is what to show if the toy then comes up as usual. */
  async restart(problem?: string): Promise<void> {
    this.#disconnect("booting");
    this.#power = new AbortController();
    const { signal } = this.#power;
    this.show(CLEARED);
    try {
      const onCode = (activationCode: string): void =>
        this.show({ phase: "pairing", activationCode });
      const booting = boot({ identity: this.identity, signal, note: this.#note, onCode });
      const [credentials, opus] = await Promise.all([booting, this.opus ?? loadOpus()]);
      signal.throwIfAborted();
      this.#credentials = credentials;
      this.opus = opus;
      this.show({ phase: "idle", problem: this.display.phase === "pairing" ? undefined : problem });
    } catch (error) {
      if (!signal.aborted) {
        this.#disconnect("off");
        this.show({ problem: messageOf(error) });
      }
    }
  }

  powerOff(): void {
    this.#disconnect("off");
    this.speaker.close();
  }

  adjust(change: Partial<Hardware>): void {
    Object.assign(this.hardware, change);
    // Squared, because that is closer to how loudness is heard.
    const gain = (this.hardware.volume / 100) ** 2;
    this.speaker.gain = gain;
    this.packs.gain = gain;
    this.#onChange();
  }

  protected show(changes: Partial<Display>): void {
    this.display = { ...this.display, ...changes };
    this.#onChange();
  }

  /** Ends all that the last phase began. The signal aborts when this one ends in turn. */
  protected enter(phase: Phase): AbortSignal {
    this.#phase.abort();
    this.#phase = new AbortController();
    this.speaker.stop();
    this.packs.stop();
    this.show({ phase, track: undefined });
    if (phase === "thinking") {
      const problem = "No answer came. Try again.";
      this.after(REPLY_PATIENCE_MS, () => this.#rest(problem));
    }
    return this.#phase.signal;
  }

  /** Runs later, unless the phase has ended by then. */
  protected after(ms: number, work: () => void): void {
    const timer = setTimeout(work, ms);
    this.#phase.signal.addEventListener("abort", () => clearTimeout(timer));
  }

  /** Undefined before the toy has booted, or if the browser will not even try. */
  protected connect(): Channel | undefined {
    try {
      this.channel ??=
        this.#credentials &&
        new Channel(this.#credentials, this.identity.mac, {
          note: this.#note,
          onMessage: (message) => this.#obey(message),
          onAudio: (packet) => this.#play(packet),
          onClose: (reason) => this.#onClose(reason),
        });
    } catch (error) {
      this.#rest(`The browser refused the WEBSOCKET_URL: ${messageOf(error)}`);
    }
    return this.channel;
  }

  readonly #note: WireLogger = (...entry) => {
    this.wire = withEntry(this.wire, ...entry);
    this.#wireRedraw ??= setTimeout(() => {
      this.#wireRedraw = undefined;
      this.#onChange();
    }, WIRE_REDRAW_MS);
  };

  #obey(message: Message): void {
    const { type, state } = message;
    const { phase } = this.display;
    this.show(changesFor(message, this.display));
    if (type === "tts" && state === "start") {
      this.enter("speaking");
    } else if (type === "tts" && state === "stop" && phase === "speaking") {
      this.after(this.speaker.remainingMs, () => this.enter("idle"));
    } else if (isThinking(message) && phase === "thinking") {
      this.enter("thinking");
    } else if ((type === "card_unknown" || type === "alert") && phase === "thinking") {
      this.enter("idle");
    } else if (type === "card_ai") {
      this.channel?.openSession();
    } else if (type === "card_content" && phase === "thinking") {
      const manifest = Manifest.safeParse(message).data;
      if (manifest) {
        this.enter("playing");
        this.packs.play(manifest);
      }
    } else if (type === "mcp") {
      const payload = this.#mcp.answer(message.payload);
      if (payload) {
        this.channel?.send({ type, payload });
      }
      this.adjust({});
    }
  }

  #play(packet: Uint8Array): void {
    const frame = this.display.phase === "speaking" && this.opus?.decode(packet);
    if (frame) {
      this.speaker.play(frame);
    }
  }

  /** Otherwise an open conversation would say its idle farewell over a long pack. */
  #sayStillPlaying(): void {
    const isDue = Date.now() - this.#saidPlayingAt > STILL_PLAYING_MS;
    if (isDue && this.display.phase === "playing" && this.channel?.hasSession) {
      this.#saidPlayingAt = Date.now();
      this.channel.send({ type: "playback_control", msg: "playing" });
    }
  }

  #onClose(reason: string): void {
    this.channel = undefined;
    if (reason === "unreachable") {
      // A browser cannot tell a host that is down from one that refused an old token.
      void this.restart(`The toy could not connect to ${this.#credentials?.url}. Try again.`);
    } else if (reason === "revoked") {
      void this.restart();
    } else if (this.display.phase === "speaking") {
      this.after(this.speaker.remainingMs, () => this.#rest(CLOSE_PROBLEMS[reason]));
    } else if (this.display.phase !== "playing" && this.display.phase !== "idle") {
      this.#rest(CLOSE_PROBLEMS[reason]);
    }
  }

  #rest(problem: string | undefined): void {
    this.enter("idle");
    this.show({ problem });
  }

  #disconnect(phase: "booting" | "off"): void {
    this.#power.abort();
    this.channel?.close();
    this.channel = undefined;
    this.#credentials = undefined;
    this.enter(phase);
  }
}
