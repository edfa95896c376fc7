import type { Feature } from "../http/feature.ts";
import { favouriteRoutes } from "./favourites.ts";
import { mediaRoutes } from "./media-routes.ts";
import { randomTrackRoute } from "./random-track.ts";
import { trackRoutes } from "./track-routes.ts";
import { deleteUnusedMedia } from "./unused-media.ts";

export const libraryFeature: Feature = {
  name: "Library",
  routes: [...mediaRoutes, ...favouriteRoutes, ...trackRoutes, randomTrackRoute],
  chores: [deleteUnusedMedia],
};
