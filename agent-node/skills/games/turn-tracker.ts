import type { News, TranscriptView } from "../../conversation/skill.ts";
import type { Clock } from "../../platform/clock.ts";
import type { Turn } from "./game.ts";

const LINES_KEPT = 8;
/** A question or an answer comes at the end of a line, and judging shares a thread with audio. */
const CHARACTERS_READ = 600;

/** Follows what the toy and the child really say, so that a game need not take the model's word. */
export class GameTurnTracker {
  readonly #clock: Clock;
  #asked: string[] = [];
  /** The toy's lines since the child's turn began, which the child cannot have been answering. */
  #since: string[] = [];
  #heard = "";
  #turnNumber = 0;
  #inTurn = false;
  #askedAt: number | undefined;
  #responseMs: number | null = null;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get turn(): Turn {
    const endOf = (line: string): string => line.slice(-CHARACTERS_READ);
    return { asked: this.#asked.map(endOf), heard: endOf(this.#heard) };
  }

  get turnNumber(): number {
    return this.#turnNumber;
  }

  /** From the end of the toy's words to the start of the child's. Null if the child cut in. */
  get responseMs(): number | null {
    return this.#responseMs;
  }

  follow(event: News, transcript: TranscriptView): void {
    if (event.type === "child-started") {
      this.#beginTurn();
    } else if (event.type === "reply-ended") {
      this.#inTurn = false;
      this.#askedAt = event.outcome === "played" ? this.#clock.elapsed() : undefined;
    } else if (event.type === "transcribed" && event.speaker === "child") {
      // A soft voice is transcribed without ever having been noticed.
      if (!this.#inTurn) {
        this.#beginTurn();
      }
      this.#heard = transcript.heard;
    } else if (event.type === "transcribed") {
      const grown = transcript.said.startsWith(this.#since.at(-1) ?? "");
      const earlier = this.#since.slice(-LINES_KEPT, grown ? -1 : undefined);
      this.#since = [...earlier, transcript.said];
    }
  }

  forgetQuestion(): void {
    this.#asked = [];
  }

  #beginTurn(): void {
    const waited = this.#clock.elapsed() - (this.#askedAt ?? Number.NaN);
    this.#responseMs = Number.isNaN(waited) ? null : Math.round(waited);
    this.#asked = [...this.#asked, ...this.#since].slice(-LINES_KEPT);
    this.#since = [];
    this.#heard = "";
    this.#turnNumber += 1;
    this.#inTurn = true;
  }
}
