import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { releases } from "./releases.ts";
import { toyMac } from "./toys.ts";

/** What became of offering a release to a toy. Toys report nothing, so later boots must tell. */
export const offers = sqliteTable(
  "offers",
  {
    mac: toyMac(),
    releaseId: integer("release_id")
      .notNull()
      .references(() => releases.id, { onDelete: "cascade" }),
    fromVersion: text("from_version").notNull(),
    tries: integer("tries").notNull(),
    /** The time of the last try. */
    offeredAt: integer("offered_at").notNull(),
    /** The version that the toy came back on; null while it has not booted since the last try. */
    returnedOn: text("returned_on", { enum: ["release", "other"] }),
  },
  (table) => [
    primaryKey({ columns: [table.mac, table.releaseId] }),
    index("offers_release").on(table.releaseId, table.mac),
  ],
);
