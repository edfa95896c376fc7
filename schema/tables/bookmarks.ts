import { integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { toyMac } from "./toys.ts";

/** Where each toy stopped in a story or a pack: see `schema/calls/config/bookmarks.ts`. */
export const bookmarks = sqliteTable(
  "places",
  {
    mac: toyMac(),
    subject: text("subject").notNull(),
    position: integer("position").notNull(),
    at: integer("at").notNull(),
  },
  (table) => [primaryKey({ columns: [table.mac, table.subject] })],
);
