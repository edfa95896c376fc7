import type { SkillContext } from "../../conversation/skill.ts";
import { Timer } from "../../platform/timer.ts";
import type { Volume } from "./volume.ts";

/** A toy does not say when its own buttons turn it up, so it is asked this often. */
const CHECK_EVERY_MS = 15_000;

/** Keeps a toy at or below the parent's cap, whatever its character may do. */
export class VolumeCap {
  readonly #context: SkillContext;
  readonly #volume: Volume;
  readonly #nextCheck: Timer;
  #warned = false;

  constructor(context: SkillContext, volume: Volume) {
    this.#context = context;
    this.#volume = volume;
    this.#nextCheck = new Timer(context.services.clock, context.closed);
  }

  enforce(): void {
    const { closed, config } = this.#context;
    this.#nextCheck.stop();
    if (config().limits.maxVolume !== null) {
      this.#nextCheck.start(CHECK_EVERY_MS, () => this.enforce());
      this.#volume.lowerToCap(closed).catch((error: unknown) => this.#warn(error));
    }
  }

  #warn(error: unknown): void {
    const { closed, log } = this.#context;
    if (!this.#warned && !closed.aborted) {
      this.#warned = true;
      const cause = error instanceof Error ? error.name : "unknown";
      log.warn({ cause }, "A toy's volume could not be held to its cap");
    }
  }
}
