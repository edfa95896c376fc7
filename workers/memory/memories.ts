import { desc, eq } from "drizzle-orm";
import type { RunnableQuery } from "drizzle-orm/runnable-query";
import * as z from "zod";
import { memories } from "../../schema/tables/memories.ts";
import { Fact } from "../../schema/values/fact.ts";
import type { Database } from "../platform/database.ts";

/** A stored fact about a child. */
export const Memory = Fact.extend({
  id: z.int(),
  learnedAt: z.int().describe("When it was last said, in Unix milliseconds"),
});
export type Memory = z.infer<typeof Memory>;

/** All that is remembered of a child, newest first. The caller checks who may see it. */
export function memoriesOf(
  database: Database,
  childId: number,
): Promise<Memory[]> & RunnableQuery<Memory[], "sqlite"> {
  const { id, topic, text, entity, learnedAt } = memories;
  return database
    .select({ id, topic, text, entity, learnedAt })
    .from(memories)
    .where(eq(memories.childId, childId))
    .orderBy(desc(learnedAt), desc(id));
}

export function factOf({ topic, text, entity }: Memory): Fact {
  return { topic, text, entity };
}
