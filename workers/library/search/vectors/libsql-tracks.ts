import { and, desc, eq, gte, sql } from "drizzle-orm";
import type { Shelf } from "../../../../schema/calls/library.ts";
import { tracks } from "../../../../schema/tables/library.ts";
import { trackVectors } from "../../../../schema/tables/search.ts";
import type { Database } from "../../../platform/database.ts";
import { onShelf } from "../../shelf.ts";
import type { Match } from "../match.ts";
import { similarity } from "./embedding.ts";
import type { EmbeddedTrack, TrackIndex, VectorQuery } from "./vendors.ts";

/** Exact search: every vector on the shelf is compared. */
export class LibsqlTrackIndex implements TrackIndex {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** A deleted track's vector has gone with it, so only the current ones need writing. */
  async replace(_ids: number[], current: EmbeddedTrack[]): Promise<void> {
    if (current.length > 0) {
      await this.#database
        .insert(trackVectors)
        .values(current.map(({ track, vector }) => ({ trackId: track.id, embedding: vector })))
        .onConflictDoUpdate({
          target: trackVectors.trackId,
          set: { embedding: sql`excluded.embedding` },
        });
    }
  }

  nearest({ vector, threshold, limit }: VectorQuery, shelf: Partial<Shelf>): Promise<Match[]> {
    return this.#database
      .select({ track: tracks, score: similarity(trackVectors.embedding, vector).as("score") })
      .from(tracks)
      .innerJoin(trackVectors, eq(trackVectors.trackId, tracks.id))
      .where(({ score }) => and(onShelf(shelf), gte(score, threshold)))
      .orderBy(({ score }) => desc(score))
      .limit(limit);
  }
}
