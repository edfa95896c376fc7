import * as z from "zod";

/** Whether a track in the library is music or a story. */
export const TrackKind = z.enum(["music", "story"]);
export type TrackKind = z.infer<typeof TrackKind>;

/** An upload is held in memory while it is checked, and a worker has 128 MB. */
export const MAX_MEDIA_BYTES = 48 * 1024 * 1024;

export const LIBRARY_PATH = "/toy/admin/library";
export const SEARCH_INDEX_PATH = "/toy/admin/search-index";

/** Uploads are served below this path, each as its SHA-256 and an extension. */
export const MEDIA_PATH = "/toy/media/";

export const UploadedMedia = z.object({
  /** What a track or a pack item should store: it stays right when the edge moves. */
  path: z.string(),
  url: z.string(),
  contentType: z.string(),
  size: z.int(),
  /** Null for an image. */
  durationSeconds: z.number().nullable(),
});

/** How search by meaning is set up, and how far behind its index is. */
export const IndexStatus = z.object({
  embeddings: z.boolean(),
  vectorIndex: z.enum(["libsql", "qdrant"]),
  /** The tracks and pack items whose latest change the vector index has yet to get. */
  pending: z.int(),
});
export type IndexStatus = z.infer<typeof IndexStatus>;

/** Long work goes in steps. Send `next` back as `cursor` until it is null. */
export const Step = z.object({ next: z.string().nullable() });

export const ImportStep = Step.extend({
  added: z.int(),
  refused: z.array(z.object({ id: z.string(), cause: z.string() })),
});
