import * as z from "zod";
import type { Tool } from "../../conversation/tool.ts";
import { toolFailure } from "../../conversation/tool.ts";
import type { ToolResult } from "../../conversation/voice-model.ts";
import { ToyToolError } from "../../transport/link.ts";
import { PHRASINGS } from "./phrasings.ts";

const APOLOGIES = {
  silent: "The toy did not answer. Tell the child that you are sorry, and to try again soon.",
  refused: "The toy could not do that. Tell the child that you are sorry.",
};

/** Models often put a number in quotes, and firmware refuses one that is. */
export function wholeBetween(least: number, most: number): z.ZodType<number> {
  const unquoted = (value: unknown): unknown =>
    typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value;
  return z.preprocess(unquoted, z.int().min(least).max(most));
}

/** A tool that works the toy. `act` gives the result's message, or the whole result. */
export function control<Shape extends z.ZodRawShape>(
  name: string,
  description: string,
  shape: Shape,
  act: (args: z.output<z.ZodObject<Shape>>, signal: AbortSignal) => Promise<string | ToolResult>,
): Tool<z.ZodObject<Shape>> {
  return {
    name,
    description,
    parameters: z.object(shape),
    blocking: true,
    recognise: PHRASINGS[name],
    async run(args, signal): Promise<ToolResult> {
      try {
        const result = await act(args, signal);
        return typeof result === "string"
          ? { status: "ok", message: result, say: `${result}.` }
          : result;
      } catch (error) {
        if (error instanceof ToyToolError) {
          return toolFailure(APOLOGIES[error.kind]);
        }
        throw error;
      }
    },
  };
}
