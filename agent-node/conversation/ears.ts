import { Backlog } from "../audio/backlog.ts";
import type { Clock } from "../platform/clock.ts";
import { Timer } from "../platform/timer.ts";
import type { ListeningMode } from "../transport/link.ts";
import { VoiceDetector } from "../voice/detect/voice-detector.ts";
import type { ModelInput, TurnTaking } from "./voice-model.ts";

/** Longer than the model waits before it takes a turn to be over. */
const TURN_OVER_MS = 1000;
/** A toy sends no audio for this long only when its microphone has closed. */
const MICROPHONE_CLOSED_MS = 500;
/** Anything shorter may be a door or a cough, which deserves no answer. */
const SHORTEST_REQUEST_MS = 400;
const ASSUME_AUTO_AFTER_MS = 2000;

type Audio = ModelInput & { type: "audio" };

export interface EarsParts {
  clock: Clock;
  signal: AbortSignal;
  send(input: ModelInput): void;
  /** Whether an answer is due that a silent, open microphone must not cancel. */
  answerDue(): boolean;
  onTurnStart(): void;
  /** The child stopped at this time, so what the model says next is an answer. */
  onPause(at: number): void;
  /** `sound` is our own guess; `speech` is the toy's word; `nothing` is an end with no audio. */
  onTurnEnd(turn: "speech" | "sound" | "nothing"): void;
}

/** Turns the toy's microphone into the child's turns, in each listening mode. */
export class Ears {
  readonly #parts: EarsParts;
  readonly #detector = new VoiceDetector();
  /** Audio that overtook its `listening` message, or that is not yet known to be a turn. */
  readonly #held = new Backlog<Audio>();
  readonly #turnOver: Timer;
  readonly #modeWait: Timer;
  #mode: ListeningMode | undefined;
  #buttonDown = false;
  #inTurn = false;
  #lastAudioAt: number | undefined;
  #lastVoiceAt = 0;

  constructor(parts: EarsParts) {
    this.#parts = parts;
    this.#turnOver = new Timer(parts.clock, parts.signal);
    this.#modeWait = new Timer(parts.clock, parts.signal);
  }

  get turnTaking(): TurnTaking {
    return this.#mode === "manual" ? "marked" : "detected";
  }

  get childHasFloor(): boolean {
    return this.#inTurn || this.#buttonDown;
  }

  get talking(): boolean {
    return this.#inTurn;
  }

  setMode(mode: ListeningMode): void {
    if (mode !== this.#mode) {
      this.yieldFloor();
    }
    this.#mode = mode;
    this.#modeWait.stop();
  }

  /** The microphone is open, in the mode last set. */
  open(): void {
    this.#buttonDown = this.#mode === "manual";
    for (const audio of this.#held.take()) {
      this.#route(audio);
    }
  }

  hear(pcm: Buffer, voiced: boolean | undefined): void {
    this.#route({ type: "audio", pcm, sound: this.#detector.hear(pcm, voiced) });
  }

  endSpeech(): void {
    if (!this.#mode && this.#held.items.length > 0) {
      this.setMode("auto");
    }
    if (!this.#buttonDown) {
      this.open();
    }
    const marked = this.#mode === "manual";
    const spoke = marked ? this.#inTurn : this.#lastAudioAt !== undefined;
    const endedAt = this.#inTurn && !marked ? this.#lastVoiceAt : this.#parts.clock.elapsed();
    this.yieldFloor();
    this.#held.take();
    if (spoke) {
      this.#parts.onPause(endedAt);
      this.#parts.send({ type: "speech-end" });
    }
    this.#parts.onTurnEnd(spoke ? "speech" : "nothing");
  }

  /** What came before a wake word's message is the wake word itself. */
  dropWakeWord(): void {
    if (this.#held.take().length > 0) {
      this.#detector.reset();
    }
  }

  /** The child's turn, if there was one, is over: a reply, a card or an interrupt ended it. */
  yieldFloor(): void {
    this.#buttonDown = false;
    this.#inTurn = false;
    this.#lastAudioAt = undefined;
    // What is held has been judged already, and may be the start of the next turn.
    if (this.#held.items.length === 0) {
      this.#detector.reset();
    }
    this.#turnOver.stop();
  }

  #route(audio: Audio): void {
    if (this.#mode === "manual") {
      this.#hearMarked(audio);
    } else if (this.#mode) {
      this.#hearDetected(audio);
    } else {
      this.#held.push(audio);
      this.#awaitMode();
    }
  }

  #awaitMode(): void {
    if (!this.#modeWait.running) {
      this.#modeWait.start(ASSUME_AUTO_AFTER_MS, () => {
        this.setMode("auto");
        this.open();
      });
    }
  }

  #hearMarked(audio: Audio): void {
    this.#held.push(audio);
    if (!this.#buttonDown) {
      return;
    }
    if (!this.#inTurn) {
      if (this.#parts.answerDue() && audio.sound !== "voice") {
        return;
      }
      this.#startTurn();
    }
    for (const held of this.#held.take()) {
      this.#parts.send(held);
    }
  }

  #hearDetected(audio: Audio): void {
    const { sound } = audio;
    this.#lastAudioAt = this.#parts.clock.elapsed();
    if (sound === "voice") {
      this.#lastVoiceAt = this.#lastAudioAt;
      this.#turnOver.awaitSilence(TURN_OVER_MS, () => this.#endQuietTurn());
      if (!this.#inTurn) {
        this.#startTurn();
      }
    } else if (sound === "pause") {
      this.#parts.onPause(this.#lastVoiceAt);
    }
    this.#parts.send(audio);
  }

  #startTurn(): void {
    this.#inTurn = true;
    this.#parts.onTurnStart();
  }

  #endQuietTurn(): void {
    const longEnough = this.#detector.voicedMs >= SHORTEST_REQUEST_MS;
    this.#inTurn = false;
    this.#detector.reset();
    // The model ends a turn on hearing silence, so it must be told when no audio comes at all.
    if (this.#parts.clock.elapsed() - (this.#lastAudioAt ?? 0) >= MICROPHONE_CLOSED_MS) {
      this.#parts.onPause(this.#lastVoiceAt);
      this.#parts.send({ type: "speech-end" });
    }
    if (longEnough) {
      this.#parts.onTurnEnd("sound");
    }
  }
}
