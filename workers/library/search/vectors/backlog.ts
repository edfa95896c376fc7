import { and, count, eq, inArray, lt } from "drizzle-orm";
import { vectorBacklog } from "../../../../schema/tables/search.ts";
import type { Database } from "../../../platform/database.ts";

/** The kind of record that waits for the vector index. */
export type Subject = typeof vectorBacklog.$inferSelect.subject;

/** Longer than a step's calls can take. It matters only when a worker dies in the middle of one. */
const CLAIM_MS = 5 * 60_000;

/**
 * Has `index` deal with some of the backlog. Each row is claimed first, so two workers cannot
 * write it out of order. Says whether one of them was edited meanwhile and so is still pending.
 */
export async function workOffBacklog(
  database: Database,
  { subject, limit }: { subject: Subject; limit: number },
  index: (ids: number[]) => Promise<void>,
): Promise<{ overtaken: boolean }> {
  const now = Date.now();
  const ofSubject = eq(vectorBacklog.subject, subject);
  const free = database
    .select({ id: vectorBacklog.id })
    .from(vectorBacklog)
    .where(and(ofSubject, lt(vectorBacklog.claimedUntil, now)))
    .limit(limit);
  const claimed = await database
    .update(vectorBacklog)
    .set({ claimedUntil: now + CLAIM_MS, edits: 0 })
    .where(and(ofSubject, inArray(vectorBacklog.id, free)))
    .returning({ id: vectorBacklog.id });
  const ids = claimed.map((row) => row.id);
  if (ids.length === 0) {
    return { overtaken: false };
  }
  const ours = and(ofSubject, inArray(vectorBacklog.id, ids));
  const release = database.update(vectorBacklog).set({ claimedUntil: 0 }).where(ours);
  try {
    await index(ids);
  } catch (error) {
    await release;
    throw error;
  }
  const [, left] = await database.batch([
    database.delete(vectorBacklog).where(and(ours, eq(vectorBacklog.edits, 0))),
    release.returning({ id: vectorBacklog.id }),
  ]);
  return { overtaken: left.length > 0 };
}

export async function countBacklog(database: Database, subjects: Subject[]): Promise<number> {
  const [counted] = await database
    .select({ pending: count() })
    .from(vectorBacklog)
    .where(inArray(vectorBacklog.subject, subjects));
  return counted?.pending ?? 0;
}
