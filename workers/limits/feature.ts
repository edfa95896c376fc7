import { sql } from "drizzle-orm";
import * as z from "zod";
import { ParentalLimits } from "../../schema/calls/config/limits.ts";
import { playTimeCounted } from "../../schema/events/safety.ts";
import { toyLimits } from "../../schema/tables/limits.ts";
import { toys } from "../../schema/tables/toys.ts";
import { Mac } from "../../schema/values/mac.ts";
import { stillTheSameFamily } from "../events/late-events.ts";
import { notifyHost } from "../events/notify-host.ts";
import { found } from "../http/api-error.ts";
import type { Caller } from "../http/caller.ts";
import type { Feature } from "../http/feature.ts";
import { route } from "../http/route.ts";
import type { Edge } from "../platform/edge.ts";
import { store } from "../platform/event-store.ts";
import { OneToy, reachableToy, TOYS_PATH } from "../toys/toy.ts";
import { readLimits } from "./config.ts";

const BASE = `${TOYS_PATH}/limits`;
const ROWS_PER_RUN = 10_000;

/** A toy's limits and today's play time, as a parent sees them. */
const ToyLimits = ParentalLimits.extend({
  macAddress: z.string(),
  timeZone: z.string().describe("The toy's own, or else the server's"),
  playedSecondsToday: z.int().describe("Up to a minute behind while the toy is playing"),
});
export type ToyLimits = z.infer<typeof ToyLimits>;

async function limitsOf(edge: Edge, caller: Caller, mac: Mac): Promise<ToyLimits> {
  const [toy] = await edge.database
    .select({ timeZone: toys.timeZone })
    .from(toys)
    .where(reachableToy(caller, mac));
  const timeZone = found(toy, `Toy ${mac}`).timeZone ?? edge.settings.TIME_ZONE;
  const { played, ...limits } = await readLimits(edge, { mac, timeZone });
  const playedSecondsToday = played.reduce((total, { seconds }) => total + seconds, 0);
  return { macAddress: mac, ...limits, timeZone, playedSecondsToday };
}

const read = route(
  {
    method: "GET",
    path: `${BASE}/:mac`,
    summary: "A toy's quiet hours, daily allowance and volume cap, and its play time today",
    access: "user",
    params: z.object({ mac: Mac }),
    reply: ToyLimits,
  },
  ({ edge, caller, params }) => limitsOf(edge, caller, params.mac),
);

const change = route(
  {
    method: "PUT",
    path: BASE,
    summary: "Change a toy's limits. An omitted one stays, and null lifts one",
    access: "user",
    // Strict, because a misspelt limit must not look as if it had been set.
    body: z.strictObject({ ...OneToy.shape, ...ParentalLimits.partial().shape }),
    reply: ToyLimits,
  },
  async ({ edge, caller, body: { macAddress: mac, ...changes } }) => {
    const { database } = edge;
    const reachable = sql`select mac from toys where ${reachableToy(caller, mac)}`;
    const [, changed] = await database.batch([
      database.run(sql`insert into toy_limits (mac) ${reachable} on conflict do nothing`),
      database
        .update(toyLimits)
        .set({ mac, ...changes })
        .where(sql`${toyLimits.mac} = (${reachable})`),
    ]);
    if (changed.rowsAffected > 0) {
      notifyHost(edge, { type: "toy.changed", mac });
    }
    return limitsOf(edge, caller, mac);
  },
);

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
  routes: [read, change],
  stores: [playTimeStore],
  chores: [forgetOldPlayTimes],
};
