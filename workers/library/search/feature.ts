import * as z from "zod";
import { Shelf, searchLibraryCall } from "../../../schema/calls/library.ts";
import { LIBRARY_PATH } from "../../../schema/values/library.ts";
import type { Feature } from "../../http/feature.ts";
import { answer, route } from "../../http/route.ts";
import { originsOf, playable } from "../location.ts";
import { Track, toTrack } from "../track-fields.ts";
import { findTracks, SearchMode, SemanticOutcome } from "./find-tracks.ts";
import { importRoute } from "./import-route.ts";
import { indexRoutes } from "./index-routes.ts";
import { ragRoutes } from "./rag/rag-routes.ts";
import { vectorRoutes } from "./rag/vector-routes.ts";
import { catchUpVectors } from "./vectors/catch-up.ts";

const forPeople = route(
  {
    method: "GET",
    path: `${LIBRARY_PATH}/search`,
    summary: "The tracks that some words may mean, best first, as a toy would find them",
    access: "user",
    query: Shelf.partial().extend({
      words: searchLibraryCall.request.shape.words,
      limit: z.coerce.number().int().min(1).max(40).default(10),
      mode: SearchMode.default("merged"),
    }),
    reply: z.object({
      list: z.array(Track.extend({ score: z.number() })),
      semantic: SemanticOutcome,
    }),
  },
  async ({ query: { words, limit, mode, ...shelf }, edge, request }) => {
    const { matches, semantic } = await findTracks(edge, words, shelf, mode);
    const origins = originsOf(edge, request);
    const list = matches.map(({ track, score }) => ({ ...toTrack(track, origins), score }));
    return { list: list.slice(0, limit), semantic };
  },
);

const forTheHost = answer(searchLibraryCall, async ({ words, limit, ...shelf }, edge, origin) => {
  const { matches } = await findTracks(edge, words, shelf);
  const origins = originsOf(edge, origin);
  return matches
    .flatMap(({ track, score }) => playable(track, origins).map((found) => ({ ...found, score })))
    .slice(0, limit);
});

export const searchFeature: Feature = {
  name: "Search",
  routes: [forPeople, forTheHost, ...indexRoutes, importRoute, ...ragRoutes, ...vectorRoutes],
  chores: [catchUpVectors],
};
