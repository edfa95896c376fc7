import type { CancelTimer, Clock } from "../../platform/clock.ts";

interface Appointment {
  actions: Set<() => void>;
  cancel: CancelTimer;
}

/** Gives all that is due at one moment a single timer, and so the process a single waking. */
export class Agenda {
  readonly #clock: Clock;
  readonly #appointments = new Map<number, Appointment>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** `moment` is a time of `Clock.elapsed`. */
  at(moment: number, action: () => void): CancelTimer {
    const appointment = this.#appointments.get(moment) ?? this.#make(moment);
    appointment.actions.add(action);
    return () => {
      appointment.actions.delete(action);
      if (appointment.actions.size === 0 && this.#appointments.get(moment) === appointment) {
        appointment.cancel();
        this.#appointments.delete(moment);
      }
    };
  }

  #make(moment: number): Appointment {
    const actions = new Set<() => void>();
    const cancel = this.#clock.after(Math.ceil(moment - this.#clock.elapsed()), () => {
      this.#appointments.delete(moment);
      for (const action of actions) {
        action();
      }
    });
    const appointment = { actions, cancel };
    this.#appointments.set(moment, appointment);
    return appointment;
  }
}
