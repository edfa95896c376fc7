import * as z from "zod";
import type { ToolDeclaration, ToolResult } from "./voice-model.ts";

/** Something the model can do besides talk. */
export interface Tool<Parameters extends z.ZodObject = z.ZodObject> {
  name: string;
  description: string;
  parameters: Parameters;
  /** Whether the model must have the result before it speaks. */
  blocking: boolean;
  /** The arguments, if the child's words plainly ask for this. See `phrasing.ts`. */
  recognise?(words: string): object | undefined;
  /** The signal aborts when the call is cancelled or times out, or the conversation ends. */
  run(args: z.output<Parameters>, signal: AbortSignal): ToolResult | Promise<ToolResult>;
}

/** A model that gets no clear answer calls again and again. */
export function toolFailure(
  message: string,
  say = "Sorry, I can't do that right now.",
): ToolResult {
  return { status: "error", message, retryable: false, say };
}

export function declareTool(tool: Tool): ToolDeclaration {
  const { name, description, parameters, blocking, recognise } = tool;
  const { $schema: _dialect, ...schema } = z.toJSONSchema(parameters, { io: "input" });
  // An object schema without properties is refused.
  const takesArguments = Object.keys(parameters.shape).length > 0;
  return {
    name,
    description,
    blocking,
    recognise,
    parameters: takesArguments ? schema : undefined,
  };
}
