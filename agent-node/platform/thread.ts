import { parentPort, Worker } from "node:worker_threads";

/** Far longer than any one request takes, even on a busy machine. */
const STUCK_MS = 30_000;

type Answer<Reply> = { id: number; reply: Reply } | { id: number; fault: string };

/** Work for another thread, which starts on first use, and again if it dies or sticks. */
export class Thread<Request, Reply> {
  readonly #entry: URL;
  readonly #env: Record<string, string>;
  readonly #waiting = new Map<number, PromiseWithResolvers<Reply>>();
  #worker: Worker | undefined;
  /** Real time, not the host's clock: it guards real computation. */
  #watchdog: NodeJS.Timeout | undefined;
  #lastId = 0;

  /** `entry` is a module that calls `serveThread`. */
  constructor(entry: URL, env: Record<string, string> = {}) {
    this.#env = env;
    this.#entry = entry;
  }

  /** Starts it ahead of its first use. */
  start(): void {
    this.#worker ??= this.#launch();
  }

  ask(request: Request): Promise<Reply> {
    const answer = Promise.withResolvers<Reply>();
    this.#worker ??= this.#launch();
    this.#waiting.set(++this.#lastId, answer);
    this.#worker.postMessage({ id: this.#lastId, request });
    if (this.#waiting.size === 1) {
      this.#watch();
    }
    return answer.promise;
  }

  close(): Promise<void> {
    return this.#stop(new Error("The thread was closed"));
  }

  #launch(): Worker {
    const worker = new Worker(this.#entry, { execArgv: [], env: this.#env });
    worker.on("message", (answer: Answer<Reply>) => this.#take(answer));
    worker.on("error", (error) => worker === this.#worker && this.#stop(error));
    worker.unref();
    return worker;
  }

  #take(answer: Answer<Reply>): void {
    const waiting = this.#waiting.get(answer.id);
    this.#waiting.delete(answer.id);
    this.#watch();
    if ("fault" in answer) {
      waiting?.reject(new Error(answer.fault));
    } else {
      waiting?.resolve(answer.reply);
    }
  }

  #watch(): void {
    clearTimeout(this.#watchdog);
    if (this.#waiting.size > 0) {
      this.#watchdog = setTimeout(() => this.#stop(new Error("The thread stuck")), STUCK_MS);
    }
  }

  async #stop(cause: unknown): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    for (const waiting of this.#waiting.values()) {
      waiting.reject(cause);
    }
    this.#waiting.clear();
    this.#watch();
    await worker?.terminate();
  }
}

export function serveThread<Request, Reply>(work: (request: Request) => Promise<Reply>): void {
  parentPort?.on("message", async ({ id, request }: { id: number; request: Request }) => {
    try {
      parentPort?.postMessage({ id, reply: await work(request) });
    } catch (error) {
      parentPort?.postMessage({ id, fault: error instanceof Error ? error.message : `${error}` });
    }
  });
}
