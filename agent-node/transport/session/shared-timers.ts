import type { CancelTimer, Clock } from "../../platform/clock.ts";

interface Deadline {
  actions: Set<() => void>;
  cancel: CancelTimer;
}

/** Gives all that is due at one moment a single timer, and so the process a single waking. */
export class SharedTimers {
  readonly #clock: Clock;
  readonly #deadlines = new Map<number, Deadline>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** `moment` is a time of `Clock.elapsed`. */
  at(moment: number, action: () => void): CancelTimer {
    const deadline = this.#deadlines.get(moment) ?? this.#schedule(moment);
    deadline.actions.add(action);
    return () => {
      deadline.actions.delete(action);
      if (deadline.actions.size === 0 && this.#deadlines.get(moment) === deadline) {
        deadline.cancel();
        this.#deadlines.delete(moment);
      }
    };
  }

  #schedule(moment: number): Deadline {
    const actions = new Set<() => void>();
    const cancel = this.#clock.after(Math.ceil(moment - this.#clock.elapsed()), () => {
      this.#deadlines.delete(moment);
      for (const action of actions) {
        action();
      }
    });
    const deadline = { actions, cancel };
    this.#deadlines.set(moment, deadline);
    return deadline;
  }
}
