import { and, desc, eq, gte, inArray, type SQL, sql } from "drizzle-orm";
import * as z from "zod";
import { packItems, packs } from "../../../../schema/tables/packs.ts";
import { itemVectors } from "../../../../schema/tables/search.ts";
import type { Database } from "../../../platform/database.ts";
import { dimensionsOf, similarity } from "../vectors/embedding.ts";
import { DimensionMismatch } from "../vectors/failures.ts";
import { pointIdOf } from "../vectors/qdrant.ts";
import type { VectorQuery } from "../vectors/vendors.ts";

/** A point that something else wrote may lack any field, and may have more. */
const Words = z.string().nullable().catch(null);
/** What the vector index keeps beside a pack item's vector. */
export const ItemPayload = z.looseObject({
  title: Words,
  content: Words,
  category: Words,
  language: Words,
  emotion: Words,
  contentPackId: z.number().nullable().catch(null),
});
export type ItemPayload = z.infer<typeof ItemPayload>;

/** A pack item that a search by meaning found. */
export const ItemHit = z.object({ id: z.string(), score: z.number(), payload: ItemPayload });
export type ItemHit = z.infer<typeof ItemHit>;

/** A search for pack items, perhaps within one pack or language. */
export interface ItemQuery extends VectorQuery {
  contentPackId?: number;
  language?: string;
}

const payload = {
  title: packItems.title,
  content: sql<string>`coalesce(${packItems.text}, ${packItems.title})`,
  category: packs.contentType,
  language: packs.language,
  emotion: packItems.emotion,
  contentPackId: packs.id,
};

/** The items that can be found, with one more column: those of active packs that have a vector. */
function searchable<Value>(database: Database, value: SQL<Value>, condition: SQL | undefined) {
  return database
    .select({ id: packItems.id, payload, value: value.as("value") })
    .from(itemVectors)
    .innerJoin(packItems, eq(packItems.id, itemVectors.itemId))
    .innerJoin(packs, eq(packs.id, packItems.packId))
    .where(and(eq(packs.active, true), condition));
}

function fitting({ contentPackId, language }: ItemQuery): SQL | undefined {
  return and(
    eq(packs.requiresSun, false),
    contentPackId ? eq(packs.id, contentPackId) : undefined,
    language ? eq(packs.language, language) : undefined,
  );
}

/** Exact search in libSQL, among all items or only those with the given ids. */
export async function nearestItems(
  database: Database,
  query: ItemQuery,
  among?: number[],
): Promise<ItemHit[]> {
  const score = sql`value`;
  const condition = and(
    fitting(query),
    among && inArray(packItems.id, among),
    gte(score, query.threshold),
  );
  const rows = await searchable(
    database,
    similarity(itemVectors.embedding, query.vector),
    condition,
  )
    .orderBy(desc(score))
    .limit(query.limit);
  if (rows.length === 0) {
    await requireDimensions(database, query.vector.length);
  }
  return rows.map((row) => ({ id: pointIdOf(row.id), score: row.value, payload: row.payload }));
}

export async function requireDimensions(database: Database, given: number): Promise<void> {
  const [stored] = await database
    .select({ dimensions: dimensionsOf(itemVectors.embedding) })
    .from(itemVectors)
    .limit(1);
  if (stored && stored.dimensions !== given) {
    throw new DimensionMismatch(given, stored.dimensions);
  }
}

export async function itemsWithVectors(
  database: Database,
  ids: number[],
): Promise<{ id: string; vector: number[]; payload: ItemPayload }[]> {
  const vector = sql`vector_extract(${itemVectors.embedding})`.mapWith((json: string): number[] =>
    JSON.parse(json),
  );
  const rows = await searchable(database, vector, inArray(packItems.id, ids));
  return rows.map((row) => ({ id: pointIdOf(row.id), vector: row.value, payload: row.payload }));
}
