import { eq } from "drizzle-orm";
import * as z from "zod";
import { packs } from "../../../schema/tables/packs.ts";
import { Id } from "../../../schema/values/fields.ts";
import { Created } from "../../http/paging.ts";
import { RFID } from "../../http/paths.ts";
import { type Route, route } from "../../http/route.ts";
import { deleteUnusedRoutes, PACK_USES } from "./deletion.ts";
import { type Listing, listingRoutes, readAll, readOne, recordRoute } from "./listing.ts";
import {
  byCodeRoute,
  createPack,
  NewPack,
  PackRow,
  packColumns,
  packFilters,
  updatePack,
} from "./pack-records.ts";

const base = `${RFID}/pack`;

export const plainPackListing: Listing<z.infer<typeof PackRow>> = {
  base,
  name: "Pack",
  plural: "packs",
  table: packs,
  scope: eq(packs.kind, "plain"),
  row: PackRow,
  columns: packColumns,
  filters: packFilters,
};

const listActive = route(
  {
    method: "GET",
    path: `${base}/active`,
    summary: "All active packs",
    access: "public",
    reply: z.array(PackRow),
  },
  ({ edge }) => readAll(edge.database, plainPackListing, eq(packs.active, true)),
);

const create = route(
  {
    method: "POST",
    path: base,
    summary: "Create a pack, which groups cards",
    access: "admin",
    body: NewPack,
    reply: Created,
  },
  ({ edge, body }) => createPack(edge.database, "plain", body),
);

const update = route(
  {
    method: "PUT",
    path: base,
    summary: "Change a pack",
    access: "admin",
    body: NewPack.partial().extend({ id: Id }),
  },
  async ({ edge: { database }, body: { id, ...changes } }) => {
    await readOne(database, plainPackListing, id);
    await updatePack(database, id, changes);
    return null;
  },
);

export const plainPackRoutes: Route[] = [
  ...listingRoutes(plainPackListing),
  listActive,
  byCodeRoute(plainPackListing, "public"),
  recordRoute(plainPackListing),
  create,
  update,
  ...deleteUnusedRoutes(plainPackListing, PACK_USES.plain),
];
