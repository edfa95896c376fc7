import * as z from "zod";
import { Id, label, text } from "../values/fields.ts";
import { TrackKind } from "../values/library.ts";
import { Mac } from "../values/mac.ts";
import type { Call } from "./call.ts";

export const MAX_SEARCH_LENGTH = 500;
const MAX_SEARCH_RESULTS = 10;
const MAX_EXCLUDED_TRACKS = 200;

/** A song or story, with the URL from which the host can play it. */
export const PlayableTrack = z.object({
  id: Id,
  kind: TrackKind,
  title: z.string(),
  url: z.string(),
  durationSeconds: z.number().nullable(),
});
export type PlayableTrack = z.infer<typeof PlayableTrack>;

/** A part of the library. A language may be a name or a code: "Hindi", "hi" and "hin" are one. */
export const Shelf = z.object({
  kind: TrackKind,
  language: label(60).optional(),
  category: label(60).optional(),
});
export type Shelf = z.infer<typeof Shelf>;

export const searchLibraryCall = {
  action: "search-library",
  summary: "The tracks that a child's words may mean, best first; none rather than a wild guess",
  request: Shelf.extend({
    words: text(MAX_SEARCH_LENGTH),
    limit: z.int().min(1).max(MAX_SEARCH_RESULTS).default(5),
  }),
  reply: z.array(PlayableTrack.extend({ score: z.number() })),
} satisfies Call;

export const favouriteTracksCall = {
  action: "favourite-tracks",
  summary: "A toy's favourite music or stories, in playing order",
  request: z.object({ mac: Mac, kind: TrackKind }),
  reply: z.array(PlayableTrack),
} satisfies Call;

export const randomTrackCall = {
  action: "random-track",
  summary: "Any one track that is not excluded, or null when there is none",
  request: Shelf.extend({ exclude: z.array(Id).max(MAX_EXCLUDED_TRACKS).default([]) }),
  reply: PlayableTrack.nullable(),
} satisfies Call;
