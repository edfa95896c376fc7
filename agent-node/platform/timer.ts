import type { CancelTimer, Clock } from "./clock.ts";

/** One pending action at most. It never fires once the signal has aborted. */
export class Timer {
  readonly #clock: Clock;
  readonly #signal: AbortSignal;
  #cancel: CancelTimer | undefined;

  constructor(clock: Clock, signal: AbortSignal) {
    this.#clock = clock;
    this.#signal = signal;
    signal.addEventListener("abort", () => this.stop(), { once: true });
  }

  get running(): boolean {
    return this.#cancel !== undefined;
  }

  start(delayMs: number, action: () => void): void {
    this.stop();
    if (!this.#signal.aborted) {
      this.#cancel = this.#clock.after(delayMs, () => {
        this.#cancel = undefined;
        action();
      });
    }
  }

  stop(): void {
    this.#cancel?.();
    this.#cancel = undefined;
  }
}
