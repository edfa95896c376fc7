import * as z from "zod";
import type { EventKind } from "../../events/event.ts";
import { Id, text } from "../../values/fields.ts";
import type { Call } from "../call.ts";
import { PlayableTrack } from "../library.ts";

/** For each toy. The bookmark used longest ago is forgotten first. */
export const MAX_BOOKMARKS = 200;

/** Where a toy stopped in one story or pack, and when. */
export const Bookmark = z.object({
  /** Milliseconds into a story, or the index of a pack's next item. 0 is the beginning. */
  position: z.int().nonnegative(),
  /** Unix milliseconds. */
  at: z.int(),
});
export type Bookmark = z.infer<typeof Bookmark>;

/** Where a toy stopped, by subject: `story:<track id>` or `pack:<code>`. */
export const Bookmarks = z.record(z.string(), Bookmark).prefault({});
export type Bookmarks = z.infer<typeof Bookmarks>;

export const bookmarkMoved = {
  type: "place.reached",
  data: z.object({ subject: text(200), position: Bookmark.shape.position }),
} satisfies EventKind;

export const trackByIdCall = {
  action: "track-by-id",
  summary: "One track, such as the story that a toy left unfinished; null when it is gone",
  request: z.object({ id: Id }),
  reply: PlayableTrack.nullable(),
} satisfies Call;
