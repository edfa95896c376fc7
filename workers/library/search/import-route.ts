import * as z from "zod";
import { tracks } from "../../../schema/tables/library.ts";
import { describeFault } from "../../../schema/values/fields.ts";
import { ImportStep, LIBRARY_PATH, TrackKind } from "../../../schema/values/library.ts";
import { ApiError } from "../../http/api-error.ts";
import { route } from "../../http/route.ts";
import { cdnPath, FOLDER_FIELD, originsOf } from "../location.ts";
import { toRow } from "../save-track.ts";
import { NewTrack } from "../track-fields.ts";
import { type Point, rowIdOf } from "./vectors/qdrant.ts";
import { TRACK_COLLECTIONS } from "./vectors/qdrant-tracks.ts";
import { openQdrant, UPKEEP_TIMEOUT_MS } from "./vectors/vendors.ts";

const POINTS_PER_STEP = 200;

const Payload = NewTrack.omit({ audioUrl: true, durationSeconds: true }).required({
  filename: true,
});

/** The track that a point describes, or why it describes none. */
function readPoint(kind: TrackKind, { payload }: Point): typeof tracks.$inferInsert | string {
  const given = Object.entries(payload).filter(([, value]) => value !== null);
  const { data: track, error } = Payload.safeParse({ ...Object.fromEntries(given), kind });
  if (error) {
    return describeFault(error);
  }
  const folder = track[FOLDER_FIELD[kind]];
  return folder
    ? toRow(track, cdnPath(kind, folder, track.filename))
    : `it has no ${FOLDER_FIELD[kind]}`;
}

export const importRoute = route(
  {
    method: "POST",
    path: `${LIBRARY_PATH}/import-qdrant`,
    summary: `Make tracks of ${POINTS_PER_STEP} points of an existing Qdrant collection; repeatable`,
    access: "admin",
    body: z.object({
      kind: TrackKind,
      cursor: z.union([z.string().regex(/^\d{1,20}$/), z.guid()]).optional(),
    }),
    reply: ImportStep,
  },
  async ({ body: { kind, cursor }, edge, request }) => {
    const qdrant = await openQdrant(edge, UPKEEP_TIMEOUT_MS);
    if (!qdrant || !originsOf(edge, request).cdn) {
      throw new ApiError(400, "Set QDRANT_URL, and CLOUDFRONT_DOMAIN or S3_BASE_URL, first");
    }
    const { points, next } = await qdrant.scroll(TRACK_COLLECTIONS[kind], cursor, POINTS_PER_STEP);
    const read = points
      .filter((point) => rowIdOf(point.id) === undefined)
      .map((point) => ({ id: point.id, outcome: readPoint(kind, point) }));
    const rows = read.flatMap(({ outcome }) => (typeof outcome === "string" ? [] : outcome));
    const refused = read.flatMap(({ id, outcome }) =>
      typeof outcome === "string" ? { id, cause: outcome } : [],
    );
    const added =
      rows.length > 0
        ? await edge.database
            .insert(tracks)
            .values(rows)
            .onConflictDoNothing()
            .returning({ id: tracks.id })
        : [];
    return { added: added.length, refused, next };
  },
);
