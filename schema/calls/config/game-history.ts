import * as z from "zod";

/** How a child did on one sum of the maths game. */
const SumResult = z.object({ level: z.int(), correct: z.boolean() });
export type SumResult = z.infer<typeof SumResult>;

/** The latest play of a child, or of a toy that has none. Both lists are oldest first. */
export const GameHistory = z
  .object({
    sums: z.array(SumResult).default([]),
    /** The answers of the riddles that were told. */
    riddles: z.array(z.string()).default([]),
  })
  .prefault({});
export type GameHistory = z.infer<typeof GameHistory>;
