import { and, eq, sql } from "drizzle-orm";
import type { Shelf } from "../../../../schema/calls/library.ts";
import { tracks } from "../../../../schema/tables/library.ts";
import type { Database } from "../../../platform/database.ts";
import { onShelf } from "../../shelf.ts";
import type { Match } from "../match.ts";
import { scoreName } from "./score.ts";
import { anyTrigramOf, namesOf } from "./trigrams.ts";
import { wordsOf } from "./words.ts";

const CANDIDATES = 40;
const MOST_WORDS = 24;

/** The index proposes tracks that share sounds with the words, and `scoreName` judges them. */
export async function searchText(
  database: Database,
  words: string,
  shelf: Partial<Shelf>,
): Promise<Match[]> {
  const said = wordsOf(words).slice(0, MOST_WORDS);
  if (said.length === 0) {
    return [];
  }
  const candidates = await database
    .select({ track: tracks })
    .from(sql`track_sounds`)
    .crossJoin(tracks)
    .where(
      and(
        sql`track_sounds match ${anyTrigramOf(said)}`,
        eq(tracks.id, sql`track_sounds.rowid`),
        onShelf(shelf),
      ),
    )
    .orderBy(sql`track_sounds.rank`)
    .limit(CANDIDATES);
  return candidates
    .map(({ track }) => {
      const names = namesOf(track).map((name) => wordsOf(name).slice(0, MOST_WORDS));
      return { track, score: Math.max(...names.map((name) => scoreName(said, name))) };
    })
    .filter((match) => match.score > 0);
}
