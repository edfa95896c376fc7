import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { CommandError } from "../command.ts";
import type { Report } from "./child.ts";
import type { Part, StopOrder } from "./parts.ts";

const STOP_TIMEOUT_MS = 12_000;
const FIRST_RESTART_MS = 100;
const LONGEST_RESTART_MS = 10_000;
/** A child that lasted this long was not in a crash loop. */
const STEADY_MS = 5000;
/** With a process group of its own, a child can be ended together with the workerd it started. */
const OWN_GROUP = process.platform !== "win32";

/** Keeps one part running in a child process. */
export class Supervised {
  readonly #part: Part;
  #child: ChildProcess | undefined;
  #restart: NodeJS.Timeout | undefined;
  #restartDelayMs = FIRST_RESTART_MS;
  #state: "starting" | "running" | "stopped" = "starting";

  constructor(part: Part) {
    this.#part = part;
  }

  /** Rejects if the part cannot start. Once it has started, it is restarted whenever it dies. */
  async start(): Promise<void> {
    if (this.#state === "stopped") {
      return;
    }
    await this.#launch();
    if (this.#state === "starting") {
      this.#state = "running";
    }
  }

  /** With `drainMs`, the part may first spend that long on the work in hand. */
  async stop(drainMs = 0): Promise<void> {
    const graceMs = this.#state === "running" ? drainMs + STOP_TIMEOUT_MS : 0;
    this.#state = "stopped";
    clearTimeout(this.#restart);
    const child = this.#child;
    if (!child) {
      return;
    }
    const deadline = setTimeout(() => killGroup(child), graceMs);
    const order: StopOrder = drainMs > 0 ? "drain" : "stop";
    child.send(order, ignore);
    await once(child, "exit");
    clearTimeout(deadline);
  }

  kill(): void {
    if (this.#child) {
      killGroup(this.#child);
    }
  }

  #launch(): Promise<void> {
    const { name } = this.#part;
    const startedAt = performance.now();
    const child = fork(new URL("./child.ts", import.meta.url), [name], {
      detached: OWN_GROUP,
      stdio: ["ignore", "inherit", "inherit", "ipc"],
    });
    this.#child = child;
    child.send(this.#part, ignore);

    return new Promise((resolve, reject) => {
      const fail = (cause: string): void =>
        reject(new CommandError(`The ${name} could not start: ${cause.split("\n")[0]}`));
      child.once("message", (report: Report) => {
        if (report.ready) {
          resolve();
        } else {
          fail(report.cause);
          killGroup(child);
        }
      });
      child.once("exit", (code, signal) => {
        killGroup(child);
        this.#child = undefined;
        fail(`it ended with ${signal ?? `code ${code}`}`);
        if (this.#state === "running") {
          console.error(
            `cheeko: The ${name} ended with ${signal ?? `code ${code}`}; restarting it.`,
          );
          this.#restartAfterPause(performance.now() - startedAt);
        }
      });
    });
  }

  #restartAfterPause(livedMs: number): void {
    this.#restartDelayMs =
      livedMs > STEADY_MS
        ? FIRST_RESTART_MS
        : Math.min(this.#restartDelayMs * 2, LONGEST_RESTART_MS);
    this.#restart = setTimeout(() => {
      this.#launch().catch((error: Error) => console.error(`cheeko: ${error.message}`));
    }, this.#restartDelayMs);
  }
}

function killGroup({ pid }: ChildProcess): void {
  try {
    if (pid !== undefined) {
      process.kill(OWN_GROUP ? -pid : pid, "SIGKILL");
    }
  } catch {
    // Nothing of it is left.
  }
}

/** A message to a child that has just died is lost, and its exit is handled above. */
function ignore(): void {}
