import { LRUCache } from "lru-cache";
import type { Mac } from "../../../schema/values/mac.ts";
import type { ModelConnection, VoiceModel } from "../../conversation/voice-model.ts";
import { ModelError } from "../../conversation/voice-model.ts";
import type { Clock } from "../../platform/clock.ts";
import { MAX_REMEMBERED_TOYS } from "../../platform/remembered-toys.ts";

const WINDOW_MS = 60_000;

interface Use {
  openedAt: number[];
  /** Resolves once the toy's latest connection is gone. */
  vacated: Promise<unknown>;
}

/** Keeps a crashing toy from running up the bill: one connection at a time, and few a minute. */
export class ModelGate {
  readonly #model: VoiceModel;
  readonly #clock: Clock;
  readonly #perMinute: number;
  readonly #uses = new LRUCache<Mac, Use>({ max: MAX_REMEMBERED_TOYS });

  constructor(model: VoiceModel, clock: Clock, perMinute: number) {
    this.#model = model;
    this.#clock = clock;
    this.#perMinute = perMinute;
  }

  /** The model as one toy may use it. */
  modelFor(mac: Mac): VoiceModel {
    return {
      connect: (setup, listener, signal): Promise<ModelConnection> => {
        const use = this.#uses.get(mac) ?? { openedAt: [], vacated: Promise.resolve() };
        this.#uses.set(mac, use);
        const connecting = use.vacated.then(() => {
          signal.throwIfAborted();
          this.#count(use);
          return this.#model.connect(setup, listener, signal);
        });
        use.vacated = connecting.then(({ closed }) => closed).then(forget, forget);
        return connecting;
      },
    };
  }

  /** Resolves once every connection made so far is gone. */
  async vacated(): Promise<void> {
    await Promise.all([...this.#uses.values()].map((use) => use.vacated));
  }

  #count(use: Use): void {
    const now = this.#clock.elapsed();
    use.openedAt = use.openedAt.filter((at) => now - at < WINDOW_MS);
    if (use.openedAt.length >= this.#perMinute) {
      throw new ModelError("rate-limited", `More than ${this.#perMinute} connections in a minute`);
    }
    use.openedAt.push(now);
  }
}

/** An error's stack would keep its whole conversation in memory. */
function forget(): void {}
