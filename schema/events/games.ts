import * as z from "zod";
import { ToolSet } from "../values/character.ts";
import { Id, text } from "../values/fields.ts";
import type { EventKind } from "./event.ts";

/** The games whose attempts are recorded. */
export const GameName = ToolSet.extract(["math_game", "riddle_game", "word_ladder"]);
export type GameName = z.infer<typeof GameName>;

/** One judged answer. It holds none of the child's words. */
const Attempt = z.object({
  childId: Id.nullable(),
  game: GameName,
  /** The sum, the riddle's answer or the letter. Null for a question of the model's own. */
  question: text(100).nullable(),
  level: z.int().positive().nullable(),
  correct: z.boolean(),
  /** Which try at this question it was, from 1. */
  attemptNumber: z.int().positive(),
  /** Right answers in a row, or words on the ladder, with this one. */
  streak: z.int().nonnegative(),
  won: z.boolean(),
  responseMs: z.int().nonnegative().nullable(),
});
export type Attempt = z.infer<typeof Attempt>;

export const gameAttempted = { type: "game.attempted", data: Attempt } satisfies EventKind;
