import type { Clock } from "../platform/clock.ts";
import { Timer } from "../platform/timer.ts";

/** A toy's first audio comes about 180 ms after it starts to listen. */
const LISTEN_FIRST_MS = 600;

export interface GreetingParts {
  clock: Clock;
  signal: AbortSignal;
  childHasFloor(): boolean;
  /** A greeting is likely, so the model can be made ready. */
  prepare(): void;
  speak(): void;
}

/** The opening line: once at most, and only if nothing else has opened the conversation. */
export class Greeting {
  readonly #parts: GreetingParts;
  readonly #pause: Timer;
  #due = true;

  constructor(parts: GreetingParts) {
    this.#parts = parts;
    this.#pause = new Timer(parts.clock, parts.signal);
  }

  get due(): boolean {
    return this.#due;
  }

  give(): void {
    const wanted = this.#due && !this.#parts.childHasFloor();
    this.skip();
    if (wanted) {
      this.#parts.speak();
    }
  }

  /** Another character has taken over, and has an opening line of its own. */
  giveAgain(): void {
    this.#due = true;
    this.give();
  }

  /** Greets after a moment, unless the child speaks first. */
  offer(): void {
    if (this.#due && !this.#pause.running) {
      this.#pause.awaitSilence(LISTEN_FIRST_MS, () => this.give());
      this.#parts.prepare();
    }
  }

  skip(): void {
    this.#due = false;
    this.#pause.stop();
  }
}
