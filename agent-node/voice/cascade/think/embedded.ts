import { randomUUID } from "node:crypto";
import * as z from "zod";
import { isRequest, requestIn } from "../../../conversation/phrasing.ts";
import type { ToolCall, ToolDeclaration } from "../../../conversation/voice-model.ts";
import type { Engine } from "../engine/engine.ts";
import type { Message, Prompt, Thinker, Thought } from "../stages.ts";
import type { Chat } from "./llama.ts";

/** Words in a tool's name that do not say what it is about. */
const VAGUE = new Set("self set get check update play up down next stop level agent".split(" "));
/** About half a billion weights. */
const TINY_BELOW_BYTES = 600_000_000;
const NO_TOOL = "none";
const Choice = z.object({ tool: z.string(), args: z.unknown().optional() });

/**
 * A small model that is shown its tools calls them at random. So it is shown one only when the
 * child asks for something and names its subject. Other scripts cannot be matched, and get all.
 */
export function toolsFor(words: string, tools: ToolDeclaration[]): ToolDeclaration[] {
  if (!/[a-z]/i.test(words)) {
    return tools;
  }
  const said = new Set(requestIn(words).split(" "));
  const named = ({ name }: ToolDeclaration): string[] =>
    name.split("_").filter((word) => said.has(word) || said.has(`${word}s`));
  const about = tools.filter((tool) => named(tool).some((word) => !VAGUE.has(word)));
  const most = Math.max(...about.map((tool) => named(tool).length));
  return isRequest(words) ? about.filter((tool) => named(tool).length === most) : [];
}

/** A tiny model fills in an argument that it was not given, such as a volume of 0. */
export function saysArguments(words: string, args: unknown): boolean {
  const said = ` ${requestIn(words)} `;
  const given = Object.values(args ?? {}).filter((value) => value !== null && value !== "");
  return given.every((value) => said.includes(` ${requestIn(`${value}`)} `));
}

function choiceRequest(words: string, tools: ToolDeclaration[]): Chat {
  const list = tools.map(({ name, description }) => `${name}: ${description}`).join("\n");
  const text = `Choose the tool that does what the child asks of a toy, and answer in JSON.\n${list}\n${NO_TOOL}: The child asks for something else.`;
  const oneOf = [...tools, { name: NO_TOOL, parameters: undefined }].map(
    ({ name, parameters }) => ({
      type: "object",
      properties: { tool: { const: name }, ...(parameters && { args: parameters }) },
    }),
  );
  const messages: Chat["messages"] = [
    { role: "system", text },
    { role: "user", text: words },
  ];
  return { messages, schema: { oneOf } };
}

/** A tool's result becomes a note after the child's words. */
function withoutTools(messages: Message[]): Chat["messages"] {
  return messages.map((message) =>
    message.role === "tool"
      ? { role: "user", text: `(${message.result.message ?? JSON.stringify(message.result)})` }
      : message,
  );
}

/** A language model in the engine. It chooses a tool apart from its talk, under a grammar. */
export class EmbeddedThinker implements Thinker {
  readonly eager = true;
  readonly tiny: boolean;
  readonly #engine: Engine;

  constructor(engine: Engine, modelBytes: number) {
    this.tiny = modelBytes < TINY_BELOW_BYTES;
    this.#engine = engine;
  }

  async prepare({ conversation = "", messages }: Prompt, signal: AbortSignal): Promise<void> {
    const release = (): unknown =>
      Array.fromAsync(this.#engine.run("release", conversation)).catch(() => {});
    signal.addEventListener("abort", release, { once: true });
    const chat = { conversation, messages: withoutTools(messages) };
    await Array.fromAsync(this.#engine.run("read", chat, signal));
  }

  async *think(prompt: Prompt, signal: AbortSignal): AsyncIterable<Thought> {
    const { conversation, messages, schema } = prompt;
    const call = await this.#chooseTool(prompt, signal);
    if (call) {
      yield { call };
      return;
    }
    const background = schema !== undefined;
    const told = this.tiny ? messages.filter(({ role }) => role !== "tool") : messages;
    const chat = { conversation, messages: withoutTools(told), schema, background };
    for await (const text of this.#engine.run("write", chat, signal)) {
      yield { text };
    }
  }

  async #chooseTool(prompt: Prompt, signal: AbortSignal): Promise<ToolCall | undefined> {
    const last = prompt.messages.at(-1);
    const words = last?.role === "user" ? last.text : undefined;
    const tools = words ? toolsFor(words, prompt.tools ?? []) : [];
    if (!words || tools.length === 0) {
      return undefined;
    }
    const pieces = this.#engine.run("write", choiceRequest(words, tools), signal);
    const json = (await Array.fromAsync(pieces)).join("");
    try {
      const { tool, args = {} } = Choice.parse(JSON.parse(json));
      const madeUp = this.tiny && !saysArguments(words, args);
      return tool === NO_TOOL || madeUp ? undefined : { id: randomUUID(), name: tool, args };
    } catch {
      // It ran out of tokens inside an argument.
      return undefined;
    }
  }
}
