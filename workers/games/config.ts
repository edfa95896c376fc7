import { and, desc, eq, gte, isNotNull, isNull, type SQL, sql } from "drizzle-orm";
import { GameHistory } from "../../schema/calls/config/game-history.ts";
import { gameAttempts } from "../../schema/tables/games.ts";
import type { Character } from "../../schema/values/character.ts";
import type { Mac } from "../../schema/values/mac.ts";
import type { Edge } from "../platform/edge.ts";

const SUMS = 10;
/** Enough to go through every riddle at two tries each. */
const RIDDLES = 100;

interface Player {
  mac: Mac;
  child: { id: number } | null;
  character: Character | null;
}

/** A toy without a child has a history of its own, which starts anew when it is claimed. */
function playedBy({ child, mac }: Player): SQL | undefined {
  if (child) {
    return eq(gameAttempts.childId, child.id);
  }
  const claimedAt = sql`coalesce((select claimed_at from toys where mac = ${mac}), 0)`;
  return and(
    eq(gameAttempts.mac, mac),
    isNull(gameAttempts.childId),
    gte(gameAttempts.attemptedAt, claimedAt),
  );
}

export async function readGameHistory({ database }: Edge, toy: Player): Promise<GameHistory> {
  if (!toy.character?.tools.some((tools) => tools === "math_game" || tools === "riddle_game")) {
    return GameHistory.parse({});
  }
  const { game, level, correct, question, attemptedAt } = gameAttempts;
  const [sums, riddles] = await database.batch([
    database
      .select({ level, correct })
      .from(gameAttempts)
      .where(and(playedBy(toy), eq(game, "math_game"), isNotNull(level)))
      .orderBy(desc(attemptedAt))
      .limit(SUMS),
    database
      .select({ question })
      .from(gameAttempts)
      .where(and(playedBy(toy), eq(game, "riddle_game"), isNotNull(question)))
      .orderBy(desc(attemptedAt))
      .limit(RIDDLES),
  ]);
  const told = new Set(riddles.map((row) => row.question));
  return GameHistory.parse({ sums: sums.toReversed(), riddles: [...told].toReversed() });
}
