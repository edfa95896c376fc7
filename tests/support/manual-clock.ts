import type { Clock } from "../../agent-node/platform/clock.ts";

/** A clock that moves only when a test moves it. */
export class ManualClock implements Clock {
  /** Every timer fires this much after its time, as on a busy machine. */
  lateness = 0;
  datagrams = 0;
  #elapsed = 0;
  #awaitingInput: (() => void)[] | undefined;
  #timers = new Set<{ at: number; action: () => void }>();

  get pendingTimers() {
    return this.#timers.size;
  }

  now() {
    return 1_800_000_000_000 + this.#elapsed;
  }

  elapsed() {
    return this.#elapsed;
  }

  after(delayMs: number, action: () => void) {
    const timer = { at: this.#elapsed + Math.max(0, delayMs) + this.lateness, action };
    this.#timers.add(timer);
    return () => void this.#timers.delete(timer);
  }

  countDatagram() {
    this.datagrams++;
  }

  whenCaughtUp(action: () => void) {
    if (this.#awaitingInput) {
      this.#awaitingInput.push(action);
    } else {
      action();
    }
  }

  /** All that `read` delivers was in the sockets already, and the host catches up only after it. */
  behindOnInput(read: () => void) {
    const actions: (() => void)[] = [];
    this.#awaitingInput = actions;
    read();
    this.#awaitingInput = undefined;
    for (const action of actions) {
      action();
    }
  }

  /** Moves time on, firing each timer at its own moment. */
  advance(ms: number) {
    const end = this.#elapsed + ms;
    for (;;) {
      const [next] = [...this.#timers].sort((one, other) => one.at - other.at);
      if (!next || next.at > end) {
        break;
      }
      this.#timers.delete(next);
      this.#elapsed = Math.max(this.#elapsed, next.at);
      next.action();
    }
    this.#elapsed = end;
  }

  /** Moves time on with no timer firing, as when the process is blocked. */
  stall(ms: number) {
    this.#elapsed += ms;
  }
}
