import type { Database } from "../../../platform/database.ts";
import { type Collection, pointIdOf, type Qdrant, rowIdOf } from "../vectors/qdrant.ts";
import {
  type ItemHit,
  ItemPayload,
  type ItemQuery,
  itemsWithVectors,
  nearestItems,
} from "./items.ts";

export const ITEM_COLLECTION: Collection = {
  name: "rfid_content",
  indexes: { contentPackId: "integer", language: "keyword" },
};

/** Makes Qdrant's copy of these items agree with libSQL. */
export async function copyItems(database: Database, qdrant: Qdrant, ids: number[]): Promise<void> {
  const current = await itemsWithVectors(database, ids);
  const gone = ids.map(pointIdOf).filter((id) => !current.some((point) => point.id === id));
  await qdrant.remove(ITEM_COLLECTION, gone);
  await qdrant.upsert(ITEM_COLLECTION, current);
}

/** Our own points are read again from libSQL, since the copy may be behind an edit of their pack. */
export async function nearestInQdrant(
  database: Database,
  qdrant: Qdrant,
  query: ItemQuery,
): Promise<ItemHit[]> {
  const points = await qdrant.nearest(ITEM_COLLECTION, query, {
    contentPackId: query.contentPackId ? [query.contentPackId] : undefined,
    language: query.language ? [query.language] : undefined,
  });
  const ours = points.flatMap((point) => rowIdOf(point.id) ?? []);
  const others = points
    .filter((point) => rowIdOf(point.id) === undefined)
    .map((point) => ({ ...point, payload: ItemPayload.parse(point.payload) }));
  const hits = [...others, ...(await nearestItems(database, query, ours))];
  return hits.sort((first, second) => second.score - first.score);
}
