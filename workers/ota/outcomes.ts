import { and, count, eq, gte, inArray, type SQL, sql } from "drizzle-orm";
import * as z from "zod";
import { offers } from "../../schema/tables/offers.ts";
import { releases } from "../../schema/tables/releases.ts";
import type { Database } from "../platform/database.ts";
import type { Edge } from "../platform/edge.ts";
import { logWarning } from "../platform/log.ts";
import { MAX_TRIES } from "./release-choice.ts";

/** An update ends in a reboot within minutes. */
const SILENT_AFTER_MS = 30 * 60_000;
/** Fewer verdicts than this say more of a few homes than of the release. */
const FEWEST_VERDICTS = 5;

export const Outcome = z.enum(["updated", "failed", "silent", "pending"]);
type Outcome = z.infer<typeof Outcome>;

/** How many offers of a release came to each outcome. */
export const Outcomes = z.record(Outcome, z.int());
export type Outcomes = z.infer<typeof Outcomes>;

export const NO_OUTCOMES: Outcomes = { updated: 0, failed: 0, silent: 0, pending: 0 };

export function outcomeAt(now: number): SQL<Outcome> {
  return sql<Outcome>`case
    when ${offers.returnedOn} = 'release' then 'updated'
    when ${offers.returnedOn} = 'other' and ${offers.tries} >= ${MAX_TRIES} then 'failed'
    when ${offers.returnedOn} is null and ${offers.offeredAt} < ${now - SILENT_AFTER_MS} then 'silent'
    else 'pending' end`;
}

/** By release id. `where` may name columns of offers and of releases. */
async function countOutcomes(
  database: Database,
  where: SQL | undefined,
): Promise<Map<number, Outcomes>> {
  const rows = await database
    .select({ id: releases.id, outcome: outcomeAt(Date.now()).as("outcome"), toys: count() })
    .from(releases)
    .innerJoin(offers, eq(offers.releaseId, releases.id))
    .where(where)
    .groupBy(releases.id, sql`outcome`);
  const counts = new Map<number, Outcomes>();
  for (const { id, outcome, toys } of rows) {
    counts.set(id, { ...(counts.get(id) ?? NO_OUTCOMES), [outcome]: toys });
  }
  return counts;
}

export function outcomesOf(database: Database, ids: number[]): Promise<Map<number, Outcomes>> {
  return countOutcomes(database, inArray(releases.id, ids));
}

export function reasonToPause(outcomes: Outcomes, threshold: number): string | undefined {
  const { updated, failed, silent } = outcomes;
  const verdicts = updated + failed + silent;
  return verdicts >= FEWEST_VERDICTS && (failed + silent) * 100 > verdicts * threshold
    ? `Of ${verdicts} toys, ${failed} failed and ${silent} fell silent: more than ${threshold}%`
    : undefined;
}

export async function pauseFailingReleases({ database }: Edge): Promise<void> {
  const isLive = eq(releases.state, "live");
  const live = await database.select().from(releases).where(isLive);
  const sinceResuming = gte(offers.offeredAt, sql`coalesce(${releases.resumedAt}, 0)`);
  const counts = await countOutcomes(database, and(isLive, sinceResuming));
  for (const { id, failureThreshold } of live) {
    const pauseReason = reasonToPause(counts.get(id) ?? NO_OUTCOMES, failureThreshold);
    if (pauseReason !== undefined) {
      await database
        .update(releases)
        .set({ state: "paused", pauseReason })
        .where(and(eq(releases.id, id), isLive));
      logWarning(`Release ${id} paused. ${pauseReason}`);
    }
  }
}
