import type { Clock } from "../platform/clock.ts";
import { Timer } from "../platform/timer.ts";
import type { Link } from "../transport/link.ts";
import { Speaker } from "./speaker.ts";
import type { Transcript } from "./transcript.ts";
import type { TurnEvent } from "./voice-model.ts";

/** A toy gives up 20 s after the child's turn, so it must hear from us sooner. */
const SILENCE_LIMIT_MS = 15_000;
const HEARD_SETTLES_MS = 300;

/** What asked for a reply. `sound` may have been no one talking, so the toy is not waiting. */
export type Cause = "speech" | "sound" | "greeting" | "card" | "skill" | "farewell";
export type Outcome = "played" | "dismissed" | "unanswered";

type Phase =
  | { name: "idle" }
  | { name: "awaiting"; cause: Cause }
  /** Audio is coming from the model, and the toy is speaking it. */
  | { name: "streaming" }
  /** The model has finished and the toy has not. */
  | { name: "playing" };

export interface RepliesParts {
  link: Link;
  clock: Clock;
  signal: AbortSignal;
  transcript(): Transcript;
  /** Whether the model may still add to the transcript of the turn. */
  modelMidTurn(): boolean;
  toolsBusy(): boolean;
  onBegin(): void;
  onEnd(outcome: Outcome): void;
  /** Something else took the speaker, such as the child's button or a song. */
  onDisplaced(): void;
  onSilence(): void;
}

/** The toy's half of each turn: idle, awaiting, streaming, playing, and back to idle. */
export class Replies {
  readonly #parts: RepliesParts;
  readonly #speaker: Speaker;
  readonly #watchdog: Timer;
  readonly #heardCue: Timer;
  #phase: Phase = { name: "idle" };
  #askedAt: number | undefined;

  constructor(parts: RepliesParts) {
    this.#parts = parts;
    this.#watchdog = new Timer(parts.clock, parts.signal);
    this.#heardCue = new Timer(parts.clock, parts.signal);
    this.#speaker = new Speaker(parts.link, (outcome) =>
      outcome === "played" ? this.#played() : parts.onDisplaced(),
    );
  }

  get speaking(): boolean {
    return this.#phase.name === "streaming" || this.#phase.name === "playing";
  }

  get awaiting(): Cause | undefined {
    return this.#phase.name === "awaiting" ? this.#phase.cause : undefined;
  }

  /** Time to first audio counts from here. */
  askedAt(time: number): void {
    this.#askedAt = time;
  }

  expect(cause: Cause): void {
    if (this.speaking || (cause === "sound" && this.awaiting)) {
      return;
    }
    this.#phase = { name: "awaiting", cause };
    this.#watch();
    if (cause !== "sound" || this.#parts.transcript().heard) {
      this.#showHeard();
      this.#parts.link.show({ type: "thinking" });
    }
  }

  /** Whether this is a barge-in is for the model to say. Until the child stops, nothing is due. */
  childStarts(): void {
    if (this.speaking) {
      this.#parts.transcript().childTalksOver();
    } else if (this.awaiting) {
      this.#phase = { name: "idle" };
      this.#watchdog.stop();
    }
  }

  /** Ends the wait of a toy that will get no reply. */
  release(): void {
    if (this.#phase.name === "idle") {
      this.#speaker.release();
    }
  }

  dismiss(): void {
    const busy = this.#phase.name !== "idle";
    if (this.speaking) {
      this.#parts.transcript().keepHeard(this.#speaker.playedMs);
    }
    this.#parts.transcript().endExchange(busy);
    this.#speaker.cancel();
    if (busy) {
      this.#finish("dismissed");
    }
  }

  /** The model is gone, so a reply that it had not finished is recorded as cut short. */
  abandon(): void {
    if (this.#phase.name === "streaming") {
      this.#parts.transcript().endExchange(true);
    }
    this.#conclude();
  }

  receive(event: TurnEvent): void {
    switch (event.type) {
      case "audio":
        this.#play(event.pcm);
        break;
      case "heard":
        this.#parts.transcript().hear(event.text, event.whole);
        this.#heardCue.start(HEARD_SETTLES_MS, () => this.#cueHeard());
        if (event.whole) {
          this.#showHeard();
        }
        break;
      case "said":
        this.#parts.transcript().say(event.text, event.ms);
        this.#speaker.caption(event.text, event.ms !== undefined);
        if (this.#phase.name === "playing") {
          this.#speaker.end();
        }
        break;
      case "tool-call":
        this.#awaitTool();
        break;
      case "generated":
        if (this.speaking && !this.#parts.toolsBusy()) {
          this.#endAudio();
        }
        break;
      case "interrupted":
        if (this.speaking) {
          this.dismiss();
        }
        break;
      case "turn-complete":
        if (!event.more && !this.#parts.toolsBusy()) {
          this.#conclude();
        }
        break;
    }
  }

  /** No more will come. The toy plays what it has, or is released. */
  #conclude(): void {
    if (this.speaking) {
      this.#endAudio();
      return;
    }
    const cause = this.awaiting;
    const toyWaits = cause && (cause !== "sound" || this.#parts.transcript().heard !== "");
    this.#showHeard();
    this.#speaker.cancel();
    this.#parts.transcript().endExchange(false);
    if (toyWaits) {
      this.#speaker.release();
    }
    if (cause) {
      this.#finish("unanswered");
    }
  }

  #play(pcm: Buffer): void {
    if (!this.speaking) {
      const waited = this.#parts.clock.elapsed() - (this.#askedAt ?? Number.NaN);
      this.#parts.transcript().replyBegan(Number.isNaN(waited) ? null : Math.round(waited));
      this.#showHeard();
      this.#parts.onBegin();
    }
    this.#phase = { name: "streaming" };
    this.#watch();
    this.#speaker.write(pcm);
  }

  #awaitTool(): void {
    if (this.#phase.name === "idle" || this.awaiting === "sound") {
      this.expect("speech");
    } else if (this.#phase.name !== "playing") {
      this.#watch();
    }
  }

  #endAudio(): void {
    this.#phase = { name: "playing" };
    this.#watchdog.stop();
    this.#speaker.end();
  }

  #played(): void {
    if (!this.#parts.modelMidTurn()) {
      this.#parts.transcript().endExchange(false);
    }
    this.#finish("played");
  }

  #finish(outcome: Outcome): void {
    this.#phase = { name: "idle" };
    this.#askedAt = undefined;
    this.#watchdog.stop();
    this.#parts.onEnd(outcome);
  }

  #watch(): void {
    this.#watchdog.start(SILENCE_LIMIT_MS, () => this.#parts.onSilence());
  }

  /** Shows now what would otherwise wait for more fragments. */
  #showHeard(): void {
    if (this.#heardCue.running) {
      this.#heardCue.stop();
      this.#cueHeard();
    }
  }

  #cueHeard(): void {
    const text = this.#parts.transcript().heard;
    if (text) {
      this.#parts.link.show({ type: "heard", text });
    }
  }
}
