import { eq, sql } from "drizzle-orm";
import * as z from "zod";
import { packs } from "../../../schema/tables/packs.ts";
import { ContentType } from "../../../schema/values/card-answer.ts";
import { Id } from "../../../schema/values/fields.ts";
import { Created } from "../../http/paging.ts";
import { RFID } from "../../http/paths.ts";
import { type Route, route } from "../../http/route.ts";
import { forgetLookups } from "../lookup/look-up.ts";
import { deleteUnusedRoutes, PACK_USES } from "./deletion.ts";
import { hasValue, MAX_PACK_ITEMS, Tag } from "./fields.ts";
import { type Listing, listingRoutes, readOne, recordRoute } from "./listing.ts";
import { ItemRow, itemChanges, itemsOfPack, NewItem } from "./pack-items.ts";
import {
  byCodeRoute,
  createPack,
  NewPack,
  PackRow,
  packColumns,
  packFilters,
  updatePack,
} from "./pack-records.ts";

const base = `${RFID}/content-pack`;
const BODY_LIMIT = 1024 * 1024;

const NewContentPack = NewPack.extend({
  contentType: ContentType,
  language: Tag.optional(),
  requiresSun: z.boolean().optional(),
  items: z.array(NewItem).max(MAX_PACK_ITEMS),
});

export const ContentPackRow = PackRow.extend({
  contentType: ContentType,
  language: z.string().nullable(),
  version: z.int(),
  requiresSun: z.boolean(),
  totalItems: z.int(),
});
const WholeContentPack = ContentPackRow.extend({ items: z.array(ItemRow) });

/** Lists leave the items out, as one pack's may fill a megabyte. */
export const contentPackListing: Listing<z.infer<typeof ContentPackRow>> = {
  base,
  name: "Content pack",
  plural: "content packs",
  table: packs,
  scope: eq(packs.kind, "content"),
  row: ContentPackRow,
  columns: {
    ...packColumns,
    contentType: packs.contentType,
    language: packs.language,
    version: packs.version,
    requiresSun: packs.requiresSun,
    totalItems: sql`(select count(*) from pack_items where pack_id = packs.id)`.as("total_items"),
  },
  filters: {
    ...packFilters,
    contentType: hasValue(packs.contentType),
    language: hasValue(packs.language),
  },
};

const withItems: Listing<z.infer<typeof WholeContentPack>> = {
  ...contentPackListing,
  row: WholeContentPack,
  columns: { ...contentPackListing.columns, items: itemsOfPack },
};

const create = route(
  {
    method: "POST",
    path: base,
    summary: "Create a content pack",
    access: "admin",
    body: NewContentPack,
    bodyLimit: BODY_LIMIT,
    reply: Created,
  },
  ({ edge: { database }, body: { items, ...fields } }) =>
    createPack(database, "content", fields, (packId) => itemChanges(database, packId, [], items)),
);

const update = route(
  {
    method: "PUT",
    path: base,
    summary: "Change a content pack; `items` replaces them all, and a change raises the version",
    access: "admin",
    body: NewContentPack.partial().extend({ id: Id }),
    bodyLimit: BODY_LIMIT,
  },
  async ({ edge, body: { id, items, ...changes } }) => {
    const { database } = edge;
    const before = await readOne(database, withItems, id);
    await updatePack(
      database,
      id,
      changes,
      items && itemChanges(database, id, before.items, items),
    );
    forgetLookups(edge);
    return null;
  },
);

export const contentPackRoutes: Route[] = [
  ...listingRoutes(contentPackListing),
  byCodeRoute(withItems, "admin"),
  recordRoute(withItems),
  create,
  update,
  ...deleteUnusedRoutes(contentPackListing, PACK_USES.content),
];
