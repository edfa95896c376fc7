import { and, eq, inArray } from "drizzle-orm";
import * as z from "zod";
import { favouriteTracksCall } from "../../schema/calls/library.ts";
import { favourites, type TrackRow, tracks } from "../../schema/tables/library.ts";
import { toys } from "../../schema/tables/toys.ts";
import { Id } from "../../schema/values/fields.ts";
import { LIBRARY_PATH } from "../../schema/values/library.ts";
import { ApiError, found } from "../http/api-error.ts";
import { type Caller, ownedBy } from "../http/caller.ts";
import { answer, type Route, route } from "../http/route.ts";
import { type Database, runAll } from "../platform/database.ts";
import { originsOf, playable } from "./location.ts";
import { Track, toTrack } from "./track-fields.ts";

const PATH = `${LIBRARY_PATH}/favourites/:mac/:kind`;
const MAX_FAVOURITES = 200;

const Playlist = favouriteTracksCall.request;
type Playlist = z.infer<typeof Playlist>;

const TrackIds = z
  .array(Id)
  .max(MAX_FAVOURITES)
  .refine((ids) => new Set(ids).size === ids.length, "a track may be listed only once");

async function tracksOf(database: Database, { mac, kind }: Playlist): Promise<TrackRow[]> {
  const rows = await database
    .select({ track: tracks })
    .from(favourites)
    .crossJoin(tracks)
    .where(and(eq(favourites.mac, mac), eq(tracks.id, favourites.trackId), eq(tracks.kind, kind)))
    .orderBy(favourites.position);
  return rows.map((row) => row.track);
}

/** Another parent's toy looks the same as no toy. */
async function requireToy(database: Database, { mac }: Playlist, caller: Caller): Promise<void> {
  const reachable = and(eq(toys.mac, mac), ownedBy(caller, toys.ownerId));
  const [toy] = await database.select({ mac: toys.mac }).from(toys).where(reachable);
  found(toy, "Toy");
}

const read = route(
  {
    method: "GET",
    path: PATH,
    summary: "A toy's favourite music or stories, in playing order",
    access: "user",
    params: Playlist,
    reply: z.array(Track),
  },
  async ({ params, edge, caller, request }) => {
    await requireToy(edge.database, params, caller);
    const origins = originsOf(edge, request);
    return (await tracksOf(edge.database, params)).map((row) => toTrack(row, origins));
  },
);

const replace = route(
  {
    method: "PUT",
    path: PATH,
    summary: "Replace a toy's favourite music or stories",
    access: "user",
    params: Playlist,
    body: z.object({ trackIds: TrackIds }),
  },
  async ({ params, body: { trackIds }, edge: { database }, caller }) => {
    const { mac, kind } = params;
    await requireToy(database, params, caller);
    const known = await database
      .select({ id: tracks.id })
      .from(tracks)
      .where(and(inArray(tracks.id, trackIds), eq(tracks.kind, kind)));
    const unknown = trackIds.find((id) => !known.some((track) => track.id === id));
    if (unknown) {
      throw new ApiError(400, `trackIds: there is no ${kind} track ${unknown}`);
    }
    const ofKind = database.select({ id: tracks.id }).from(tracks).where(eq(tracks.kind, kind));
    const rows = trackIds.map((trackId, position) => ({ mac, trackId, position }));
    await runAll(database, [
      database
        .delete(favourites)
        .where(and(eq(favourites.mac, mac), inArray(favourites.trackId, ofKind))),
      ...(rows.length > 0 ? [database.insert(favourites).values(rows)] : []),
    ]);
    return null;
  },
);

const forTheHost = answer(favouriteTracksCall, async (playlist, edge, origin) => {
  const rows = await tracksOf(edge.database, playlist);
  return rows.flatMap((row) => playable(row, originsOf(edge, origin)));
});

export const favouriteRoutes: Route[] = [read, replace, forTheHost];
