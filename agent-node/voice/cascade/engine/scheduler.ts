import { availableParallelism } from "node:os";
import type { InferenceSession } from "onnxruntime-node";

/** Most urgent first. A reply that has begun must not run dry, so it comes before a new one. */
const URGENCY = ["speak", "write", "recognise", "read", "prepare", "background"] as const;
/** How soon a step must run. */
export type Urgency = (typeof URGENCY)[number];

/** Runs one short piece of a request's work, in its turn. It rejects once the request is over. */
export type Step = <Result>(urgency: Urgency, work: () => Promise<Result>) => Promise<Result>;

const cores = availableParallelism();
/** Beyond four, half of a machine's cores are usually hyperthreads, which only get in the way. */
export const THREADS = Math.min(8, Math.max(Math.min(cores, 4), Math.floor(cores / 2)));

export const SESSION_OPTIONS: InferenceSession.SessionOptions = {
  intraOpNumThreads: THREADS,
  // Threads that spin after a run would take the cores from the next model.
  extra: { session: { force_spinning_stop: "1" } },
};

/**
 * Gives all the cores to one step at a time. Models that ran side by side on a small machine would
 * each wait for their own threads, and all be late.
 */
export class Scheduler {
  readonly #waiting: { rank: number; order: number; begin(): void }[] = [];
  #busy = false;
  #requests = 0;

  /** Among steps that are equally urgent, those of an earlier request go first. */
  stepsUntil(signal: AbortSignal): Step {
    const order = this.#requests++;
    return async (urgency, work) => {
      await new Promise<void>((begin) => {
        this.#waiting.push({ rank: URGENCY.indexOf(urgency), order, begin });
        if (!this.#busy) {
          this.#next();
        }
      });
      try {
        signal.throwIfAborted();
        return await work();
      } finally {
        // By then this request has asked for its next step, and messages have been read.
        setImmediate(() => this.#next());
      }
    };
  }

  #next(): void {
    this.#waiting.sort((left, right) => left.rank - right.rank || left.order - right.order);
    const next = this.#waiting.shift();
    this.#busy = next !== undefined;
    next?.begin();
  }
}
