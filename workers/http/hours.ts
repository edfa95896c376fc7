import * as z from "zod";
import { wholeNumber } from "../../schema/values/settings.ts";

const HOUR_MS = 3_600_000;

export const HoursQuery = z.object({ hours: wholeNumber(1, 366 * 24).default(24) });

export function hourOf(time: number): number {
  return time - (time % HOUR_MS);
}

/** The start of the earliest of the last `hours`, the present one included. */
export function firstHour(hours: number): number {
  return hourOf(Date.now()) - (hours - 1) * HOUR_MS;
}

/** A row for each hour from `first`, with `blank` where nothing was counted. */
export function everyHour<Counts extends object>(
  first: number,
  hours: number,
  rows: (Counts & { hour: number })[],
  blank: Counts,
): (Counts & { hour: number })[] {
  const byHour = new Map(rows.map((row) => [row.hour, row]));
  return Array.from({ length: hours }, (_, index) => {
    const hour = first + index * HOUR_MS;
    return byHour.get(hour) ?? { hour, ...blank };
  });
}
