import { and, inArray, isNotNull, isNull, lt, not, type SQL, sql } from "drizzle-orm";
import { media, tracks } from "../../schema/tables/library.ts";
import { packItems, questions } from "../../schema/tables/packs.ts";
import { MEDIA_PATH } from "../../schema/values/library.ts";
import type { Edge } from "../platform/edge.ts";
import { blobKey } from "./media-routes.ts";

/** Time to finish a draft, to undo a mistake, and for a toy to finish a download. */
const GRACE_MS = 7 * 24 * 3_600_000;
const DELETED_PER_RUN = 10;

/** Every column that may point at an upload, by its path or by a whole URL. */
const LINKS = [tracks.location, packItems.audioUrl, packItems.imageUrl, questions.audioUrl];

/** Links are compared up to the end of the hash, so a query string after it hides none. */
const HASH_END = MEDIA_PATH.length + 64;

function inUse(): SQL {
  const linked = LINKS.map((link) => {
    const start = sql`instr(${link}, ${MEDIA_PATH})`;
    return sql`select substr(${link}, ${start}, ${HASH_END}) from ${link.table} where ${start}`;
  });
  return sql`substr(${media.path}, 1, ${HASH_END}) in (${sql.join(linked, sql` union all `)})`;
}

export async function deleteUnusedMedia({ database, blobs }: Edge): Promise<void> {
  const now = Date.now();
  const lapsed = database
    .select({ path: media.path })
    .from(media)
    .where(lt(media.unusedSince, now - GRACE_MS))
    .limit(DELETED_PER_RUN);
  const [, , deleted] = await database.batch([
    database
      .update(media)
      .set({ unusedSince: null })
      .where(and(isNotNull(media.unusedSince), inUse())),
    database
      .update(media)
      .set({ unusedSince: now })
      .where(and(isNull(media.unusedSince), not(inUse()))),
    database.delete(media).where(inArray(media.path, lapsed)).returning({ path: media.path }),
  ]);
  await Promise.all(deleted.map(({ path }) => blobs.delete(blobKey(path))));
}
