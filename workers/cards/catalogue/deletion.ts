import { and, inArray, type SQL, sql } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import { cardQuestions, cards, series } from "../../../schema/tables/cards.ts";
import { type PackKind, packQuestions } from "../../../schema/tables/packs.ts";
import { ApiError } from "../../http/api-error.ts";
import { IdList } from "../../http/paging.ts";
import { deletion, type Route } from "../../http/route.ts";
import type { Database } from "../../platform/database.ts";
import type { Edge } from "../../platform/edge.ts";
import type { Listing } from "./listing.ts";

const USES_NAMED = 10;

/** A way in which one record needs another. */
interface Use {
  kind: "card" | "series" | "question pack";
  /** The column that points at the needed record, and the id and name of the one in need. */
  column: SQLiteColumn;
  id: SQLiteColumn;
  name: SQLiteColumn | SQL;
}

export function deleteRoutes(
  { base, plural }: { base: string; plural: string },
  remove: (edge: Edge, ids: number[]) => Promise<void>,
): Route[] {
  const summary = `Delete ${plural} by id`;
  return deletion(
    { path: base, summary, access: "admin", body: IdList },
    async ({ edge, body }) => {
      await remove(edge, body);
      return null;
    },
  );
}

/** Deletes all or none, and says what stands in the way. */
export function deleteUnusedRoutes<Row>(listing: Listing<Row>, uses: Use[]): Route[] {
  const { table, scope, name } = listing;
  return deleteRoutes(listing, async ({ database }, ids) => {
    const usedBy = (await Promise.all(uses.map((use) => findUsers(database, use, ids)))).flat();
    const blocked = usedBy[0]?.uses;
    if (blocked !== undefined) {
      const users = usedBy.filter((user) => user.uses === blocked);
      const named = users.slice(0, USES_NAMED).map((user) => `${user.kind} ${user.name}`);
      const list = named.join(", ") + (users.length > USES_NAMED ? " and more" : "");
      throw new ApiError(409, `${name} ${blocked} is in use by ${list}`, { data: { usedBy } });
    }
    await database.delete(table).where(and(scope, inArray(table.id, ids)));
  });
}

async function findUsers(
  database: Database,
  { kind, column, id, name }: Use,
  ids: number[],
): Promise<{ kind: string; id: number; name: string; uses: number }[]> {
  const rows = await database
    .selectDistinct({
      id: sql<number>`${id}`.as("user_id"),
      name: sql<string>`${name}`.as("user_name"),
      uses: sql<number>`${column}`.as("uses"),
    })
    .from(column.table)
    .where(inArray(column, ids))
    .limit(USES_NAMED + 1);
  return rows.map((row) => ({ kind, ...row }));
}

function byCards(column: SQLiteColumn): Use {
  return { kind: "card", column, id: cards.id, name: cards.uid };
}

function bySeries(column: SQLiteColumn): Use {
  const name = sql`${series.startUid} || '-' || ${series.endUid}`;
  return { kind: "series", column, id: series.id, name };
}

export const PACK_USES: Record<PackKind, Use[]> = {
  plain: [byCards(cards.packId)],
  question: [byCards(cards.questionPackId)],
  content: [byCards(cards.contentPackId), bySeries(series.contentPackId)],
};

export const QUESTION_USES: Use[] = [
  byCards(cards.questionId),
  {
    kind: "card",
    column: cardQuestions.questionId,
    id: cardQuestions.cardId,
    name: sql`(select uid from cards where id = card_questions.card_id)`,
  },
  {
    kind: "question pack",
    column: packQuestions.questionId,
    id: packQuestions.packId,
    name: sql`(select code from packs where id = pack_questions.pack_id)`,
  },
  bySeries(series.questionId),
];
