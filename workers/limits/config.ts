import { and, eq } from "drizzle-orm";
import { Limits } from "../../schema/calls/config/limits.ts";
import { playTimes, toyLimits } from "../../schema/tables/limits.ts";
import { localTime } from "../../schema/values/local-time.ts";
import type { Mac } from "../../schema/values/mac.ts";
import type { Edge } from "../platform/edge.ts";

export async function readLimits(
  { database }: Edge,
  { mac, timeZone }: { mac: Mac; timeZone: string },
): Promise<Limits> {
  const { date } = localTime(Date.now(), timeZone);
  const [[limits], played] = await database.batch([
    database.select().from(toyLimits).where(eq(toyLimits.mac, mac)),
    database
      .select()
      .from(playTimes)
      .where(and(eq(playTimes.mac, mac), eq(playTimes.date, date))),
  ]);
  return Limits.parse({ ...limits, played });
}
