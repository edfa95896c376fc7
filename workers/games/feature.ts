import { sql } from "drizzle-orm";
import { gameAttempted } from "../../schema/events/games.ts";
import { notErased } from "../events/late-events.ts";
import type { Feature } from "../http/feature.ts";
import { store } from "../platform/event-store.ts";
import { progressRoute } from "./progress.ts";

/** Nothing is kept of a deleted child, and a toy's next owner is not shown a held-up event. */
const attemptStore = store(gameAttempted, (data, { id, mac, at }, database) => [
  database.run(sql`
    insert into game_attempts (id, mac, child_id, owner_id, game, question, level, correct,
      attempt_number, streak, won, response_ms, attempted_at)
    select ${id}, ${mac}, ${data.childId},
      (select owner_id from toys where mac = ${mac} and claimed_at <= ${at}),
      ${data.game}, ${data.question}, ${data.level}, ${Number(data.correct)},
      ${data.attemptNumber}, ${data.streak}, ${Number(data.won)}, ${data.responseMs}, ${at}
    where ${notErased(data.childId, mac, at)}
    on conflict do nothing`),
]);

export const gamesFeature: Feature = {
  name: "Games",
  routes: [progressRoute],
  stores: [attemptStore],
};
