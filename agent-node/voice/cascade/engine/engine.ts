import { type ChildProcess, fork } from "node:child_process";
import { EventEmitter, on } from "node:events";
import { ModelError } from "../../../conversation/voice-model.ts";
import type { Answer, Jobs, Order } from "./engine-process.ts";

/** Far longer than any one step of a model takes. */
const STUCK_MS = 120_000;

/**
 * The embedded models, in a process of their own. A crash in native code, or a lack of memory,
 * costs a reply and not the host.
 */
export class Engine {
  /** Resolves with the cause once the process is gone. */
  readonly ended: Promise<string>;
  readonly #child: ChildProcess;
  readonly #answers = new EventEmitter().setMaxListeners(0);
  readonly #unfinished = new Map<number, keyof Jobs>();
  /** Real time, not the host's clock: it guards real computation. */
  readonly #watchdog = setTimeout(() => this.#checkProgress(), STUCK_MS).unref();
  #lastId = 0;
  #gone = false;

  constructor() {
    this.#child = fork(new URL("./engine-process.ts", import.meta.url), {
      execArgv: [],
      serialization: "advanced",
      // What a native library prints may quote a prompt.
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    this.#child.on("message", (answer: Answer) => this.#take(answer));
    this.ended = new Promise<string>((resolve) => {
      this.#child.once("error", ({ message }) => resolve(message));
      this.#child.once("exit", (code, signal) => resolve(signal ?? `code ${code}`));
    }).then((cause) => this.#end(`The models' process ended with ${cause}`));
  }

  /** Leaving the loop, or aborting the signal, stops the job at its next step. */
  async *run<Name extends keyof Jobs>(
    job: Name,
    input: Jobs[Name]["input"],
    signal?: AbortSignal,
  ): AsyncIterable<Jobs[Name]["output"]> {
    if (this.#gone) {
      throw new ModelError("unavailable", await this.ended);
    }
    const id = ++this.#lastId;
    const answers = on(this.#answers, `${id}`, { signal }) as AsyncIterable<[Answer]>;
    if (this.#unfinished.size === 0) {
      this.#watchdog.refresh();
    }
    this.#unfinished.set(id, job);
    this.#send({ id, job, input });
    try {
      for await (const [answer] of answers) {
        if ("output" in answer) {
          yield answer.output as Jobs[Name]["output"];
        } else if (answer.fault === undefined) {
          return;
        } else {
          throw new ModelError(this.#gone ? "unavailable" : "rejected", answer.fault);
        }
      }
    } finally {
      if (this.#unfinished.has(id)) {
        this.#send({ id, cancel: true });
      }
    }
  }

  async close(): Promise<void> {
    this.#child.kill("SIGKILL");
    await this.ended;
  }

  #send(order: Order): void {
    // A message to a process that has just died is lost, and its exit is handled above.
    this.#child.send(order, () => {});
  }

  #take(answer: Answer): void {
    this.#watchdog.refresh();
    if ("done" in answer) {
      this.#unfinished.delete(answer.id);
    }
    this.#answers.emit(`${answer.id}`, answer);
  }

  /** A download has its own timeouts, and may wait long for another host's. */
  #checkProgress(): void {
    if ([...this.#unfinished.values()].some((job) => job !== "load")) {
      this.#child.kill("SIGKILL");
    }
  }

  #end(fault: string): string {
    this.#gone = true;
    for (const id of this.#unfinished.keys()) {
      this.#take({ id, done: true, fault });
    }
    clearTimeout(this.#watchdog);
    return fault;
  }
}
