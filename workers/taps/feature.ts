import { gte, sql } from "drizzle-orm";
import * as z from "zod";
import { cardTapped } from "../../schema/events/card.ts";
import { tapCounts } from "../../schema/tables/cards.ts";
import type { Feature } from "../http/feature.ts";
import { everyHour, firstHour, HoursQuery, hourOf } from "../http/hours.ts";
import { route } from "../http/route.ts";
import { store } from "../platform/event-store.ts";

const countTap = store(cardTapped, ({ outcome }, { at }, database) => [
  database
    .insert(tapCounts)
    .values({ hour: hourOf(at), [outcome]: 1 })
    .onConflictDoUpdate({
      target: tapCounts.hour,
      set: { [outcome]: sql`${tapCounts[outcome]} + 1` },
    }),
]);

const taps = route(
  {
    method: "GET",
    path: "/toy/admin/fleet/taps",
    summary: "Card taps in each of the last `hours`, oldest first",
    access: "admin",
    query: HoursQuery,
    reply: z.array(z.object({ hour: z.int(), known: z.int(), unknown: z.int(), failed: z.int() })),
  },
  async ({ edge: { database }, query: { hours } }) => {
    const first = firstHour(hours);
    const rows = await database.select().from(tapCounts).where(gte(tapCounts.hour, first));
    return everyHour(first, hours, rows, { known: 0, unknown: 0, failed: 0 });
  },
);

export const tapsFeature: Feature = { name: "Card taps", routes: [taps], stores: [countTap] };
