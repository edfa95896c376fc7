import type { Skill, SkillSource, Stage } from "../conversation/skill.ts";
import { type Clock, sleep } from "../platform/clock.ts";

const LOOK_EVERY_MS = 50;

/** Knows every live conversation, so that a stopping host can end each between two turns. */
export class Drain implements SkillSource {
  readonly #clock: Clock;
  readonly #stages = new Set<Stage>();
  #begun = false;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get begun(): boolean {
    return this.#begun;
  }

  get conversations(): number {
    return this.#stages.size;
  }

  create(stage: Stage): Skill {
    this.#stages.add(stage);
    stage.link.closed.addEventListener("abort", () => this.#stages.delete(stage), { once: true });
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
    while (this.#stages.size + sessions() > 0 && !timeUp.signal.aborted) {
      await sleep(this.#clock, LOOK_EVERY_MS, timeUp.signal);
      for (const { dialogue, link } of this.#stages) {
        if (!dialogue.busy && !dialogue.ears.childHasFloor) {
          link.close("shutdown");
        }
      }
    }
    cancel();
  }
}
