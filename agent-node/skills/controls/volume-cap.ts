import type { Stage } from "../../conversation/skill.ts";
import { Timer } from "../../platform/timer.ts";
import type { Volume } from "./volume.ts";

/** A toy does not say when its own buttons turn it up, so it is asked this often. */
const CHECK_EVERY_MS = 15_000;

/** Keeps a toy at or below the parent's cap, whatever its character may do. */
export class VolumeCap {
  readonly #stage: Stage;
  readonly #volume: Volume;
  readonly #nextCheck: Timer;
  #warned = false;

  constructor(stage: Stage, volume: Volume) {
    this.#stage = stage;
    this.#volume = volume;
    this.#nextCheck = new Timer(stage.services.clock, stage.link.closed);
  }

  enforce(): void {
    const { link, config } = this.#stage;
    this.#nextCheck.stop();
    if (config().limits.maxVolume !== null) {
      this.#nextCheck.start(CHECK_EVERY_MS, () => this.enforce());
      this.#volume.lowerToCap(link.closed).catch((error: unknown) => this.#warn(error));
    }
  }

  #warn(error: unknown): void {
    const { link, log } = this.#stage;
    if (!this.#warned && !link.closed.aborted) {
      this.#warned = true;
      const cause = error instanceof Error ? error.name : "unknown";
      log.warn({ cause }, "A toy's volume could not be held to its cap");
    }
  }
}
