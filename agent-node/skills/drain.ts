import type { Skill, SkillContext, SkillSource } from "../conversation/skill.ts";
import { type Clock, sleep } from "../platform/clock.ts";

const LOOK_EVERY_MS = 50;

/** Knows every live conversation, so that a stopping host can end each between two turns. */
export class Drain implements SkillSource {
  readonly #clock: Clock;
  readonly #contexts = new Set<SkillContext>();
  #begun = false;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get begun(): boolean {
    return this.#begun;
  }

  get conversations(): number {
    return this.#contexts.size;
  }

  create(context: SkillContext): Skill {
    this.#contexts.add(context);
    context.closed.addEventListener("abort", () => this.#contexts.delete(context), { once: true });
    return {};
  }

  /**
   * Resolves when none is left, or when the time is up. `sessions` counts toys too whose
   * conversation has not begun yet, or is on another machine.
   */
  async finishTurns(patienceMs: number, sessions: () => number): Promise<void> {
    this.#begun = true;
    const timeUp = new AbortController();
    const cancel = this.#clock.after(patienceMs, () => timeUp.abort());
    while (this.#contexts.size + sessions() > 0 && !timeUp.signal.aborted) {
      await sleep(this.#clock, LOOK_EVERY_MS, timeUp.signal);
      for (const { floor, leave } of this.#contexts) {
        if (floor().toy === "idle" && floor().child === "quiet") {
          leave("shutdown");
        }
      }
    }
    cancel();
  }
}
