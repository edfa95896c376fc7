import { randomInt } from "node:crypto";
import * as z from "zod";
import type { Clock } from "../../platform/clock.ts";
import { MAX_PENDING_MCP_REQUESTS, MAX_TOOL_PAGES, MCP_TIMEOUT_MS } from "../limits.ts";
import { ToyToolError, type ToyTools } from "../link.ts";
import type { McpReply } from "../toy/messages.ts";

const ToolPage = z.object({
  tools: z.array(z.object({ name: z.string() })),
  nextCursor: z.string().nullish(),
});

const CallResult = z.object({
  content: z.array(z.object({ text: z.string().optional() })).default([]),
  isError: z.boolean().default(false),
});

interface McpParts {
  clock: Clock;
  closed: AbortSignal;
  /** Whether the toy's hello said that it speaks MCP. */
  announced: boolean;
  send(payload: object): void;
}

/** The host's side of MCP, in which the toy is the JSON-RPC server. */
export class McpClient implements ToyTools {
  readonly #parts: McpParts;
  readonly #pending = new Map<number, (reply: McpReply | undefined) => void>();
  /** Fits the firmware's 32 bits, and differs by session so that a late reply matches nothing. */
  #lastId = randomInt(2 ** 30);

  constructor(parts: McpParts) {
    this.#parts = parts;
    parts.closed.addEventListener("abort", () => {
      for (const settle of this.#pending.values()) {
        settle(undefined);
      }
    });
  }

  async list(): Promise<string[]> {
    try {
      return await this.#readPages();
    } catch (error) {
      if (this.#parts.announced) {
        throw error;
      }
      return [];
    }
  }

  async call(name: string, args: Record<string, unknown> = {}): Promise<string> {
    const result = await this.#request("tools/call", { name, arguments: args }, CallResult);
    if (result.isError) {
      throw new ToyToolError("refused");
    }
    return result.content.map(({ text }) => text ?? "").join("");
  }

  receive(reply: McpReply): void {
    this.#pending.get(reply.id)?.(reply);
  }

  async #readPages(): Promise<string[]> {
    const names = new Set<string>();
    let params = {};
    for (let pages = 0; pages < MAX_TOOL_PAGES; pages++) {
      const page = await this.#request("tools/list", params, ToolPage);
      for (const { name } of page.tools) {
        names.add(name);
      }
      if (!page.nextCursor) {
        break;
      }
      params = { cursor: page.nextCursor };
    }
    return [...names];
  }

  async #request<Result>(method: string, params: object, form: z.ZodType<Result>): Promise<Result> {
    const reply = await this.#exchange(method, params);
    const result = form.safeParse(reply?.result);
    if (!result.success) {
      throw new ToyToolError(reply ? "refused" : "silent");
    }
    return result.data;
  }

  async #exchange(method: string, params: object): Promise<McpReply | undefined> {
    const { clock, closed, send } = this.#parts;
    if (closed.aborted || this.#pending.size >= MAX_PENDING_MCP_REQUESTS) {
      return undefined;
    }
    const id = ++this.#lastId;
    const { promise, resolve } = Promise.withResolvers<McpReply | undefined>();
    const cancelTimer = clock.after(MCP_TIMEOUT_MS, () => resolve(undefined));
    this.#pending.set(id, resolve);
    send({ jsonrpc: "2.0", id, method, params });
    const reply = await promise;
    cancelTimer();
    this.#pending.delete(id);
    return reply;
  }
}
