import { eq, inArray, sql } from "drizzle-orm";
import * as z from "zod";
import { packItems } from "../../../../schema/tables/packs.ts";
import { itemVectors } from "../../../../schema/tables/search.ts";
import { Id } from "../../../../schema/values/fields.ts";
import { found } from "../../../http/api-error.ts";
import { IdList } from "../../../http/paging.ts";
import { RFID } from "../../../http/paths.ts";
import { deletion, type Route, route } from "../../../http/route.ts";
import { reindexAfterEdit } from "../vectors/catch-up.ts";
import { dimensionsOf, Embedding } from "../vectors/embedding.ts";
import { DimensionMismatch } from "../vectors/failures.ts";
import { openQdrant, SEARCH_TIMEOUT_MS } from "../vectors/vendors.ts";
import { requireDimensions } from "./items.ts";
import { ITEM_COLLECTION } from "./qdrant-items.ts";

const BASE = `${RFID}/rag/vector`;

const store = route(
  {
    method: "PUT",
    path: BASE,
    summary: "Store a content pack item's precomputed vector; the first one fixes the dimension",
    access: "admin",
    body: z.object({ itemId: Id, embedding: Embedding }),
  },
  async ({ edge, body: { itemId, embedding } }) => {
    const { database } = edge;
    const [item] = await database.select().from(packItems).where(eq(packItems.id, itemId));
    found(item, "Item");
    const qdrant = await openQdrant(edge, SEARCH_TIMEOUT_MS);
    // While Qdrant is down the vector is kept all the same, and copied later.
    const inQdrant = await qdrant?.dimensions(ITEM_COLLECTION).catch(() => undefined);
    if (inQdrant !== undefined && inQdrant !== embedding.length) {
      throw new DimensionMismatch(embedding.length, inQdrant);
    }
    // One statement checks and writes, so two first vectors cannot both fix the dimension.
    const stored = sql`(select ${dimensionsOf(itemVectors.embedding)} from ${itemVectors} limit 1)`;
    const written = await database
      .insert(itemVectors)
      .select(
        sql`select ${itemId}, ${sql.param(embedding, itemVectors.embedding)}
          where coalesce(${stored} = ${embedding.length}, true)`,
      )
      .onConflictDoUpdate({ target: itemVectors.itemId, set: { embedding } })
      .returning({ itemId: itemVectors.itemId });
    if (written.length === 0) {
      await requireDimensions(database, embedding.length);
    }
    reindexAfterEdit(edge, "item");
    return null;
  },
);

const deletes = deletion(
  { path: BASE, summary: "Delete the vectors of these items", access: "admin", body: IdList },
  async ({ edge, body }) => {
    await edge.database.delete(itemVectors).where(inArray(itemVectors.itemId, body));
    reindexAfterEdit(edge, "item");
    return null;
  },
);

export const vectorRoutes: Route[] = [store, ...deletes];
