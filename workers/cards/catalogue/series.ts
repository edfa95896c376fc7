import { eq, getTableColumns, inArray, sql } from "drizzle-orm";
import * as z from "zod";
import { series } from "../../../schema/tables/cards.ts";
import { CardUid } from "../../../schema/values/card-uid.ts";
import { Id } from "../../../schema/values/fields.ts";
import { ApiError, found } from "../../http/api-error.ts";
import { Created } from "../../http/paging.ts";
import { RFID } from "../../http/paths.ts";
import { type Route, route } from "../../http/route.ts";
import type { Database } from "../../platform/database.ts";
import { winningSeries } from "../lookup/content.ts";
import { forgetLookups } from "../lookup/look-up.ts";
import { deleteRoutes } from "./deletion.ts";
import { hasFlag, hasId, Notes, RecordRow, StoredUid } from "./fields.ts";
import { type Listing, listingRoutes, readOne, recordRoute } from "./listing.ts";
import { checkReferences } from "./references.ts";

interface Range {
  startUid: CardUid;
  endUid: CardUid;
}

interface Mapping extends Range {
  questionId?: number | null;
  contentPackId?: number | null;
}

/** Hex of one length sorts as its number does. */
function covers({ startUid, endUid }: Range, uid: CardUid): boolean {
  return uid.length === startUid.length && startUid <= uid && uid <= endUid;
}

function sharedPrefix({ startUid, endUid }: Range): string {
  const difference = [...startUid].findIndex((digit, index) => digit !== endUid[index]);
  return difference === -1 ? startUid : startUid.slice(0, difference);
}

function faultInSeries(mapping: Mapping): string | undefined {
  const { startUid, endUid, questionId, contentPackId } = mapping;
  if (startUid.length !== endUid.length) {
    const lengths = `${startUid.length / 2} and ${endUid.length / 2} bytes`;
    return `startUid and endUid must be of one length, but have ${lengths}`;
  }
  if (startUid > endUid) {
    return `startUid ${startUid} comes after endUid ${endUid}`;
  }
  if (Boolean(questionId) === Boolean(contentPackId)) {
    return "A series needs either questionId or contentPackId, and not both";
  }
  return undefined;
}

const base = `${RFID}/series`;

const NewSeries = z.object({
  startUid: CardUid,
  endUid: CardUid,
  questionId: Id.nullish(),
  contentPackId: Id.nullish(),
  priority: z.int32().optional(),
  notes: Notes.optional(),
  active: z.boolean().optional(),
});

const PublicSeriesRow = RecordRow.extend({
  startUid: StoredUid,
  endUid: StoredUid,
  questionId: Id.nullable(),
  contentPackId: Id.nullable(),
  priority: z.int(),
});
export const SeriesRow = PublicSeriesRow.extend({ notes: z.string().nullable() });

const { prefix: _prefix, notes, ...publicColumns } = getTableColumns(series);

const listing: Listing<z.infer<typeof SeriesRow>> = {
  base,
  name: "Series",
  plural: "series",
  table: series,
  row: SeriesRow,
  columns: { ...publicColumns, notes },
  filters: {
    questionId: hasId(series.questionId),
    contentPackId: hasId(series.contentPackId),
    active: hasFlag(series.active),
  },
};

const WINNER = sql.raw(`select s.id ${winningSeries("(select uid from asked)")}`);

const lookUp = route(
  {
    method: "GET",
    path: `${base}/lookup/:uid`,
    summary: "The active series of highest priority that covers a UID",
    access: "public",
    params: z.object({ uid: CardUid }),
    reply: PublicSeriesRow,
  },
  async ({ edge, params: { uid } }) => {
    const [winner] = await edge.database
      .select(publicColumns)
      .from(series)
      .where(eq(series.id, sql`(with asked (uid) as (values (${uid})) ${WINNER})`));
    return found(winner, `A series for ${uid}`);
  },
);

const create = route(
  {
    method: "POST",
    path: base,
    summary: "Map a range of UIDs",
    access: "admin",
    body: NewSeries,
    reply: Created,
  },
  async ({ edge, body }) => {
    await check(edge.database, body);
    const values = { ...body, prefix: sharedPrefix(body) };
    const created = await edge.database
      .insert(series)
      .values(values)
      .returning({ id: series.id })
      .get();
    forgetLookups(edge, (uid) => covers(body, uid));
    return created;
  },
);

const update = route(
  {
    method: "PUT",
    path: base,
    summary: "Change a series",
    access: "admin",
    body: NewSeries.partial().extend({ id: Id }),
  },
  async ({ edge, body: { id, ...changes } }) => {
    const before = await readOne(edge.database, listing, id);
    const isRemapped = Boolean(changes.questionId ?? changes.contentPackId);
    const cleared = isRemapped ? { questionId: null, contentPackId: null } : {};
    const after = { ...before, ...cleared, ...changes, updatedAt: Date.now() };
    await check(edge.database, after);
    await edge.database
      .update(series)
      .set({ ...after, prefix: sharedPrefix(after) })
      .where(eq(series.id, id));
    forgetLookups(edge, (uid) => covers(before, uid) || covers(after, uid));
    return null;
  },
);

const deletes = deleteRoutes(listing, async (edge, ids) => {
  const gone = await edge.database.delete(series).where(inArray(series.id, ids)).returning();
  forgetLookups(edge, (uid) => gone.some((range) => covers(range, uid)));
});

async function check(database: Database, mapping: z.infer<typeof NewSeries>): Promise<void> {
  const fault = faultInSeries(mapping);
  if (fault) {
    throw new ApiError(400, fault);
  }
  await checkReferences(database, mapping);
}

export const seriesRoutes: Route[] = [
  ...listingRoutes(listing),
  lookUp,
  recordRoute(listing),
  create,
  update,
  ...deletes,
];
