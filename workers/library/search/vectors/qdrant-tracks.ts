import { and, inArray, or } from "drizzle-orm";
import type { Shelf } from "../../../../schema/calls/library.ts";
import { type TrackRow, tracks } from "../../../../schema/tables/library.ts";
import { TrackKind } from "../../../../schema/values/library.ts";
import type { Database } from "../../../platform/database.ts";
import { cdnPath, FOLDER_FIELD, filenameOf } from "../../location.ts";
import { capitalized, languageName, onShelf } from "../../shelf.ts";
import type { Match } from "../match.ts";
import { type Collection, type Point, pointIdOf, type Qdrant, rowIdOf } from "./qdrant.ts";
import type { EmbeddedTrack, TrackIndex, VectorQuery } from "./vendors.ts";

const indexes = { language: "keyword", category: "keyword" } as const;

export const TRACK_COLLECTIONS: Record<TrackKind, Collection> = {
  music: { name: "xiaozhi_music", indexes },
  story: { name: "xiaozhi_stories", indexes },
};

/** Qdrant only points at tracks. The library has the last word, so a deleted one never plays. */
export class QdrantTrackIndex implements TrackIndex {
  readonly #qdrant: Qdrant;
  readonly #database: Database;

  constructor(qdrant: Qdrant, database: Database) {
    this.#qdrant = qdrant;
    this.#database = database;
  }

  async replace(ids: number[], current: EmbeddedTrack[]): Promise<void> {
    for (const kind of TrackKind.options) {
      const ofKind = current.filter(({ track }) => track.kind === kind);
      const others = ids.filter((id) => !ofKind.some(({ track }) => track.id === id));
      await this.#qdrant.upsert(TRACK_COLLECTIONS[kind], ofKind.map(toPoint));
      await this.#qdrant.remove(TRACK_COLLECTIONS[kind], others.map(pointIdOf));
    }
  }

  async nearest(query: VectorQuery, shelf: Partial<Shelf>): Promise<Match[]> {
    const kinds = shelf.kind ? [shelf.kind] : TrackKind.options;
    const lists = await Promise.all(
      kinds.map((kind) => this.#nearestOf(query, { ...shelf, kind })),
    );
    return lists.flat();
  }

  async #nearestOf(query: VectorQuery, shelf: Shelf): Promise<Match[]> {
    const { kind, language, category } = shelf;
    const points = await this.#qdrant.nearest(TRACK_COLLECTIONS[kind], query, {
      language: language ? spellingsOf(languageName(language)) : undefined,
      category: category ? spellingsOf(category) : undefined,
    });
    const hits = points.map((point) => ({ ...whichTrack(kind, point), score: point.score }));
    const ids = hits.flatMap((hit) => hit.id ?? []);
    const locations = hits.flatMap((hit) => hit.location ?? []);
    const known = await this.#database
      .select()
      .from(tracks)
      .where(and(onShelf(shelf), or(inArray(tracks.id, ids), inArray(tracks.location, locations))));
    return known.map((track) => {
      const own = hits.filter((hit) => hit.id === track.id || hit.location === track.location);
      return { track, score: Math.min(1, Math.max(...own.map((hit) => hit.score))) };
    });
  }
}

/** A point of ours names its track by id, and an existing one by its file on the CDN. */
function whichTrack(kind: TrackKind, { id, payload }: Point): Partial<TrackRow> {
  const rowId = rowIdOf(id);
  return rowId === undefined
    ? { location: cdnPath(kind, String(payload[FOLDER_FIELD[kind]]), String(payload.filename)) }
    : { id: rowId };
}

function toPoint({ track, vector }: EmbeddedTrack): Point & { vector: number[] } {
  const { title, romanized, alternatives, language, location } = track;
  const category = track.category && capitalized(track.category);
  const filename = filenameOf(location);
  const payload = { title, romanized, alternatives, language, category, filename };
  return { id: pointIdOf(track.id), vector, payload };
}

/** Qdrant compares keywords exactly. */
function spellingsOf(name: string): string[] {
  return [...new Set([name, capitalized(name), name.toLowerCase()])];
}
