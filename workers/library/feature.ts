import { and, gte, lt, notInArray, type SQL } from "drizzle-orm";
import { randomTrackCall } from "../../schema/calls/library.ts";
import { tracks } from "../../schema/tables/library.ts";
import type { Feature } from "../http/feature.ts";
import { answer } from "../http/route.ts";
import { favouriteRoutes } from "./favourites.ts";
import { originsOf, playable } from "./location.ts";
import { deleteUnusedMedia, mediaRoutes } from "./media-routes.ts";
import { onShelf } from "./shelf.ts";
import { trackRoutes } from "./track-routes.ts";

/** Taking the first track after a random point would favour those that follow a wide gap. */
const NEIGHBOURS = 16;

const randomTrackRoute = answer(randomTrackCall, async (request, edge, origin) => {
  const point = Math.random();
  const firstWhere = (side: SQL) =>
    edge.database
      .select()
      .from(tracks)
      .where(and(onShelf(request), side, notInArray(tracks.id, request.exclude)))
      .orderBy(tracks.shuffle)
      .limit(NEIGHBOURS);
  const [after, wrappedRound] = await edge.database.batch([
    firstWhere(gte(tracks.shuffle, point)),
    firstWhere(lt(tracks.shuffle, point)),
  ]);
  const choices = [...after, ...wrappedRound]
    .flatMap((row) => playable(row, originsOf(edge, origin)))
    .slice(0, NEIGHBOURS);
  return choices[Math.floor(Math.random() * choices.length)] ?? null;
});

export const libraryFeature: Feature = {
  name: "Library",
  routes: [...mediaRoutes, ...favouriteRoutes, ...trackRoutes, randomTrackRoute],
  chores: [deleteUnusedMedia],
};
