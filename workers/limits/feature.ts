import { sql } from "drizzle-orm";
import { playTimeCounted } from "../../schema/events/safety.ts";
import { stillTheSameFamily } from "../events/late-events.ts";
import type { Feature } from "../http/feature.ts";
import type { Edge } from "../platform/edge.ts";
import { store } from "../platform/event-store.ts";
import { limitRoutes } from "./routes.ts";

const ROWS_PER_RUN = 10_000;

const playTimeStore = store(playTimeCounted, (data, { mac, at }, database) => [
  database.run(sql`
    insert into play_times (mac, date, host_id, seconds)
    select mac, ${data.date}, ${data.hostId}, ${data.seconds} from toys
    where ${stillTheSameFamily(mac, at)}
    on conflict (mac, date, host_id) do update set seconds = max(seconds, excluded.seconds)`),
]);

/** Only today's is ever read, and in no time zone is today that long ago. */
async function forgetOldPlayTimes({ database }: Edge): Promise<void> {
  await database.run(sql`delete from play_times where rowid in
    (select rowid from play_times where date < date('now', '-2 days') limit ${ROWS_PER_RUN})`);
}

export const limitsFeature: Feature = {
  name: "Parental limits",
  routes: limitRoutes,
  stores: [playTimeStore],
  chores: [forgetOldPlayTimes],
};
