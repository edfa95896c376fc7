import * as z from "zod";
import { Fact } from "../../values/fact.ts";

/** What is remembered of a child when a conversation starts. */
export const Memories = z
  .object({
    /** The newest facts, newest first. */
    facts: z.array(Fact).default([]),
    /** The topics of the rest, so that a changed fact can replace one of them too. */
    olderTopics: z.array(z.string()).default([]),
    /** How often the child's memories have been erased, in part or whole. */
    erasures: z.int().default(0),
  })
  .prefault({});
export type Memories = z.infer<typeof Memories>;
