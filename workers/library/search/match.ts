import type { TrackRow } from "../../../schema/tables/library.ts";

/** A track that a search found, and how well it fits. */
export interface Match {
  track: TrackRow;
  /** From 0 to 1. */
  score: number;
}

/** Best first. Each list is separate evidence, so a track that both found gains from both. */
export function mergeMatches(...lists: Match[][]): Match[] {
  const merged = new Map<number, Match>();
  for (const { track, score } of lists.flat()) {
    const earlier = merged.get(track.id)?.score ?? 0;
    merged.set(track.id, { track, score: earlier + score * (1 - earlier) });
  }
  return [...merged.values()].sort((first, second) => second.score - first.score);
}
