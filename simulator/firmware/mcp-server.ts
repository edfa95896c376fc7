import * as z from "zod";
import type { Tool, ToolTarget } from "./tools.ts";

const Request = z.object({
  jsonrpc: z.literal("2.0"),
  // The firmware reads the id into a signed 32-bit integer.
  id: z.number().transform((id) => Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, Math.trunc(id)))),
  method: z.string().refine((method) => !method.startsWith("notifications")),
  params: z.looseObject({}).default({}),
});

interface Build {
  board: string;
  version: string;
}

type Params = Record<string, unknown>;
type Outcome = { result: object } | { error: { message: string } };

/** The toy's side of MCP: it is the JSON-RPC server. */
export class McpServer {
  /** A silent toy neither runs nor answers a request. */
  silent = false;
  /** Lower it to spread `tools/list` over several pages. */
  pageBytes = 8_000;
  /** Every call of a tool that the toy has, in order. */
  readonly calls: { name: string; arguments: unknown }[] = [];
  readonly #tools: Tool[];
  readonly #target: ToolTarget;
  readonly #build: Build;

  constructor(tools: Tool[], target: ToolTarget, build: Build) {
    this.#tools = tools;
    this.#target = target;
    this.#build = build;
  }

  /** Undefined where the firmware would send nothing. */
  answer(payload: unknown): object | undefined {
    const request = Request.safeParse(payload).data;
    if (!request || this.silent) {
      return undefined;
    }
    return { jsonrpc: "2.0", id: request.id, ...this.#run(request.method, request.params) };
  }

  #run(method: string, params: Params): Outcome {
    switch (method) {
      case "initialize": {
        const serverInfo = { name: this.#build.board, version: this.#build.version };
        return {
          result: { protocolVersion: "2024-11-05", capabilities: { tools: {} }, serverInfo },
        };
      }
      case "tools/list":
        return { result: this.#page(params) };
      case "tools/call":
        return this.#call(params);
      default:
        return { error: { message: `Method not implemented: ${method}` } };
    }
  }

  #page({ cursor, withUserTools }: Params): object {
    const listed = this.#tools.filter((tool) => withUserTools === true || !tool.userOnly);
    const start = cursor ? listed.findIndex((tool) => tool.name === cursor) : 0;
    const tools: object[] = [];
    for (const { name, description, parameters } of start < 0 ? [] : listed.slice(start)) {
      const { type, properties, required } = z.toJSONSchema(parameters);
      const entry = { name, description, inputSchema: { type, properties, required } };
      if (tools.length > 0 && JSON.stringify([...tools, entry]).length > this.pageBytes) {
        return { tools, nextCursor: name };
      }
      tools.push(entry);
    }
    return { tools };
  }

  #call({ name, arguments: input = {} }: Params): Outcome {
    const tool = this.#tools.find((each) => each.name === name);
    if (!tool) {
      return { error: { message: `Unknown tool: ${name}` } };
    }
    this.calls.push({ name: tool.name, arguments: input });
    try {
      const text = JSON.stringify(tool.call(this.#target, input) ?? true);
      return { result: { content: [{ type: "text", text }], isError: false } };
    } catch (error) {
      if (!(error instanceof z.ZodError)) {
        throw error;
      }
      return { error: { message: `Missing valid argument: ${error.issues[0]?.path.join(".")}` } };
    }
  }
}
