import { integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { Mac } from "../values/mac.ts";
import { toys } from "./toys.ts";

/** Where each toy stopped in a story or a pack: see `schema/calls/config/bookmarks.ts`. */
export const bookmarks = sqliteTable(
  "places",
  {
    mac: text("mac")
      .$type<Mac>()
      .notNull()
      .references(() => toys.mac, { onDelete: "cascade" }),
    subject: text("subject").notNull(),
    position: integer("position").notNull(),
    at: integer("at").notNull(),
  },
  (table) => [primaryKey({ columns: [table.mac, table.subject] })],
);
