import type { Logger } from "pino";
import { describeFault } from "../../../schema/values/fields.ts";
import type { Clock } from "../../platform/clock.ts";
import { type Tool, toolFailure } from "../tool.ts";
import type { ToolCall, ToolResult } from "../voice-model.ts";

const TIMEOUT_MS = 8000;

interface RunnerParts {
  clock: Clock;
  log: Logger;
  tools(): readonly Tool[];
  answer(call: ToolCall, result: ToolResult): void;
}

/** Answers each call exactly once unless it is cancelled: a model left waiting never speaks again. */
export class ToolRunner {
  readonly #parts: RunnerParts;
  readonly #running = new Map<string, AbortController>();

  constructor(parts: RunnerParts) {
    this.#parts = parts;
  }

  get busy(): boolean {
    return this.#running.size > 0;
  }

  start(call: ToolCall): void {
    if (this.#running.has(call.id)) {
      return;
    }
    const controller = new AbortController();
    const { signal } = controller;
    this.#running.set(call.id, controller);
    const finish = (result: ToolResult): void => {
      if (!signal.aborted) {
        this.cancel(call.id);
        this.#parts.answer(call, result);
      }
    };
    const cancelTimeout = this.#parts.clock.after(TIMEOUT_MS, () => {
      this.#parts.log.warn({ tool: call.name }, "A tool timed out");
      finish(toolFailure("That took too long."));
    });
    signal.addEventListener("abort", cancelTimeout);
    void this.#run(call, signal).then(finish);
  }

  cancel(id: string): void {
    this.#running.get(id)?.abort();
    this.#running.delete(id);
  }

  cancelAll(): void {
    for (const id of this.#running.keys()) {
      this.cancel(id);
    }
  }

  async #run(call: ToolCall, signal: AbortSignal): Promise<ToolResult> {
    try {
      const tool = this.#parts.tools().find(({ name }) => name === call.name);
      if (!tool) {
        return toolFailure(`There is no tool named ${call.name}.`);
      }
      const args = tool.parameters.safeParse(call.args);
      if (!args.success) {
        return toolFailure(`Bad argument ${describeFault(args.error)}`);
      }
      const result = await tool.run(args.data, signal);
      return Object.keys(result).length > 0 ? result : { status: "ok" };
    } catch (error) {
      if (!signal.aborted) {
        // The error's message may quote the arguments, which are the child's words.
        const cause = error instanceof Error ? error.name : "unknown";
        this.#parts.log.warn({ tool: call.name, cause }, "A tool failed");
      }
      return toolFailure("That did not work.");
    }
  }
}
