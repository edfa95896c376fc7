import type { Clock } from "../platform/clock.ts";
import type { Rate } from "./limits.ts";

/** A token bucket. It needs no timer, so an idle toy costs nothing. */
export class Allowance {
  readonly #clock: Clock;
  readonly #rate: Rate;
  #left: number;
  #countedAt: number;

  constructor(clock: Clock, rate: Rate) {
    this.#clock = clock;
    this.#rate = rate;
    this.#left = rate.burst;
    this.#countedAt = clock.elapsed();
  }

  /** Uses up one, or returns false when none is left. */
  take(): boolean {
    const now = this.#clock.elapsed();
    const earned = ((now - this.#countedAt) / 1000) * this.#rate.perSecond;
    this.#left = Math.min(this.#rate.burst, this.#left + earned);
    this.#countedAt = now;
    if (this.#left < 1) {
      return false;
    }
    this.#left -= 1;
    return true;
  }

  /** Returns a share of the one just taken. */
  refund(share: number): void {
    this.#left += share;
  }
}
