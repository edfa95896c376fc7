import { eq } from "drizzle-orm";
import { Memories } from "../../schema/calls/config/memories.ts";
import { memoryErasures } from "../../schema/tables/memories.ts";
import type { Edge } from "../platform/edge.ts";
import { factOf, memoriesOf } from "./memories.ts";

const FACTS_IN_PROMPT = 40;

/** From libSQL alone: a child is waiting for this, so it never asks Mem0. */
export async function readMemories(
  { database }: Edge,
  child: { id: number } | null,
): Promise<Memories> {
  if (!child) {
    return Memories.parse({});
  }
  const [all, [erased]] = await database.batch([
    memoriesOf(database, child.id),
    database.select().from(memoryErasures).where(eq(memoryErasures.childId, child.id)),
  ]);
  return {
    facts: all.slice(0, FACTS_IN_PROMPT).map(factOf),
    olderTopics: all.slice(FACTS_IN_PROMPT).map(({ topic }) => topic),
    erasures: erased?.count ?? 0,
  };
}
