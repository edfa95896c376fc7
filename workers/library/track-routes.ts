import { and, asc, count, eq, inArray, or, type SQL, sql } from "drizzle-orm";
import * as z from "zod";
import { Shelf } from "../../schema/calls/library.ts";
import { tracks } from "../../schema/tables/library.ts";
import { text } from "../../schema/values/fields.ts";
import { LIBRARY_PATH, TrackKind } from "../../schema/values/library.ts";
import { found } from "../http/api-error.ts";
import {
  Created,
  contains,
  IdList,
  IdParams,
  offsetOf,
  PageQuery,
  pageOf,
  toPage,
  wholeList,
} from "../http/paging.ts";
import { deletion, type Route, route } from "../http/route.ts";
import { originsOf } from "./location.ts";
import { addTrack, changeTrack } from "./save-track.ts";
import { reindexAfterEdit } from "./search/vectors/catch-up.ts";
import { onShelf } from "./shelf.ts";
import { NewTrack, Track, TrackChange, toTrack } from "./track-fields.ts";

const MAX_LISTED = 5000;
const BY_TITLE = [sql`${tracks.title} collate nocase`, asc(tracks.id)];

const Filter = Shelf.partial().extend({ title: text(200).optional() });

function matching({ title, ...shelf }: z.infer<typeof Filter>): SQL | undefined {
  return and(onShelf(shelf), or(contains(tracks.title, title), contains(tracks.romanized, title)));
}

const page = route(
  {
    method: "GET",
    path: `${LIBRARY_PATH}/page`,
    summary: "A page of tracks, by title",
    access: "user",
    query: PageQuery.extend(Filter.shape),
    reply: pageOf(Track),
  },
  async ({ query, edge, request }) => {
    const { database } = edge;
    const filter = matching(query);
    const ordered = database
      .select()
      .from(tracks)
      .where(filter)
      .orderBy(...BY_TITLE);
    const [rows, [counted]] = await database.batch([
      ordered.limit(query.limit).offset(offsetOf(query)),
      database.select({ total: count() }).from(tracks).where(filter),
    ]);
    const origins = originsOf(edge, request);
    const list = rows.map((row) => toTrack(row, origins));
    return toPage(query, list, counted?.total ?? 0);
  },
);

const list = route(
  {
    method: "GET",
    path: `${LIBRARY_PATH}/list`,
    summary: `All tracks, by title; refused beyond ${MAX_LISTED}`,
    access: "user",
    query: Filter,
    reply: z.array(Track),
  },
  async ({ query, edge, request }) => {
    const matches = edge.database.select().from(tracks).where(matching(query));
    const rows = await wholeList(matches.orderBy(...BY_TITLE), MAX_LISTED);
    const origins = originsOf(edge, request);
    return rows.map((row) => toTrack(row, origins));
  },
);

const shelves = route(
  {
    method: "GET",
    path: `${LIBRARY_PATH}/shelves`,
    summary: "The kinds, languages and categories in use, with how many tracks each has",
    access: "user",
    reply: z.array(
      z.object({
        kind: TrackKind,
        language: z.string().nullable(),
        category: z.string().nullable(),
        tracks: z.int(),
      }),
    ),
  },
  ({ edge }) => {
    const { kind, language, category } = tracks;
    return edge.database
      .select({ kind, language, category, tracks: count() })
      .from(tracks)
      .groupBy(kind, language, sql`${category} collate nocase`)
      .limit(MAX_LISTED);
  },
);

const one = route(
  {
    method: "GET",
    path: `${LIBRARY_PATH}/:id`,
    summary: "One track",
    access: "user",
    params: IdParams,
    reply: Track,
  },
  async ({ params, edge, request }) => {
    const [row] = await edge.database.select().from(tracks).where(eq(tracks.id, params.id));
    return toTrack(found(row, "Track"), originsOf(edge, request));
  },
);

const create = route(
  {
    method: "POST",
    path: LIBRARY_PATH,
    summary: "Add a song or a story; 409 with the track's id when its audio is already there",
    access: "admin",
    body: NewTrack,
    reply: Created,
  },
  async ({ body, edge, request }) => {
    const id = await addTrack(edge.database, body, originsOf(edge, request));
    reindexAfterEdit(edge, "track");
    return { id };
  },
);

const update = route(
  {
    method: "PUT",
    path: LIBRARY_PATH,
    summary: "Change a track; omitted fields stay",
    access: "admin",
    body: TrackChange,
  },
  async ({ body, edge, request }) => {
    await changeTrack(edge.database, body, originsOf(edge, request));
    reindexAfterEdit(edge, "track");
    return null;
  },
);

const deletes = deletion(
  {
    path: LIBRARY_PATH,
    summary: "Delete tracks, and take them out of every toy's favourites",
    access: "admin",
    body: IdList,
  },
  async ({ body, edge }) => {
    await edge.database.delete(tracks).where(inArray(tracks.id, body));
    reindexAfterEdit(edge, "track");
    return null;
  },
);

export const trackRoutes: Route[] = [page, list, shelves, one, create, update, ...deletes];
