import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { QuietHours } from "../calls/config/limits.ts";
import { toyMac } from "./toys.ts";

/** A trigger deletes the row when its toy changes hands: see migrations/. */
export const toyLimits = sqliteTable("toy_limits", {
  mac: toyMac().primaryKey(),
  quietHours: text("quiet_hours", { mode: "json" }).$type<QuietHours>(),
  dailyMinutes: integer("daily_minutes"),
  maxVolume: integer("max_volume"),
});

export const playTimes = sqliteTable(
  "play_times",
  {
    mac: toyMac(),
    /** YYYY-MM-DD in the toy's time zone. */
    date: text("date").notNull(),
    hostId: text("host_id").notNull(),
    seconds: integer("seconds").notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.mac, table.date, table.hostId] }),
    index("play_times_date").on(table.date),
  ],
);
