import { afterSilence, type CancelTimer, type Clock } from "./clock.ts";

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
    this.#set((fire) => this.#clock.after(delayMs, fire), action);
  }

  /** For a wait that input would end. See `afterSilence`. */
  awaitSilence(delayMs: number, action: () => void): void {
    this.#set((fire) => afterSilence(this.#clock, delayMs, fire), action);
  }

  stop(): void {
    this.#cancel?.();
    this.#cancel = undefined;
  }

  #set(schedule: (fire: () => void) => CancelTimer, action: () => void): void {
    this.stop();
    if (!this.#signal.aborted) {
      this.#cancel = schedule(() => {
        this.#cancel = undefined;
        action();
      });
    }
  }
}
