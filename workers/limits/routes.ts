import { sql } from "drizzle-orm";
import * as z from "zod";
import { ParentalLimits } from "../../schema/calls/config/limits.ts";
import { toyLimits } from "../../schema/tables/limits.ts";
import { toys } from "../../schema/tables/toys.ts";
import { Mac } from "../../schema/values/mac.ts";
import { notifyHost } from "../events/notify-host.ts";
import { found } from "../http/api-error.ts";
import type { Caller } from "../http/caller.ts";
import { type Route, route } from "../http/route.ts";
import type { Edge } from "../platform/edge.ts";
import { OneToy, reachableToy, TOYS_PATH } from "../toys/toy.ts";
import { readLimits } from "./config.ts";

const BASE = `${TOYS_PATH}/limits`;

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

export const limitRoutes: Route[] = [read, change];
