import * as z from "zod";
import { ToyMode } from "./toy.ts";

/** A group of tools that a character may be given. */
export const ToolSet = z.enum([
  "toy_controls",
  "switching",
  "library",
  "math_game",
  "riddle_game",
  "word_ladder",
]);
export type ToolSet = z.infer<typeof ToolSet>;

export const DEFAULT_TOOL_SETS: ToolSet[] = ["toy_controls", "switching", "library"];

/** Who a toy is in conversation: its prompt, voice and tools. */
export const Character = z.object({
  id: z.int(),
  name: z.string(),
  /** A template in the Jinja2 subset that `template` allows. */
  prompt: z.string(),
  /** What the model is told to do first. A template, like the prompt. */
  greeting: z.string(),
  /** A voice name of the voice model; null takes its default. */
  voice: z.string().nullable(),
  /** A BCP 47 tag such as `en` or `hi-IN`. */
  language: z.string(),
  googleSearch: z.boolean(),
  tools: z.array(ToolSet).default(DEFAULT_TOOL_SETS),
  /** Other names by which a child may ask for it. */
  aliases: z.array(z.string()).default([]),
  /** The mode that a toy takes when a child switches to this character. */
  mode: ToyMode.default("conversation"),
});
export type Character = z.infer<typeof Character>;
