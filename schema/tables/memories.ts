import { sql } from "drizzle-orm";
import { index, integer, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";
import type { Fact } from "../values/fact.ts";
import { children } from "./children.ts";
import { id } from "./columns.ts";

export const memories = sqliteTable(
  "memories",
  {
    id: id(),
    childId: integer("child_id")
      .notNull()
      .references(() => children.id, { onDelete: "cascade" }),
    topic: text("topic").notNull(),
    text: text("text").notNull(),
    entity: text("entity", { mode: "json" }).$type<Fact["entity"]>(),
    learnedAt: integer("learned_at").notNull(),
  },
  (table) => [uniqueIndex("memories_topic").on(table.childId, table.topic)],
);

/** A count and not a time, so that it holds whatever the host's clock says. */
export const memoryErasures = sqliteTable("memory_erasures", {
  childId: integer("child_id")
    .primaryKey()
    .references(() => children.id, { onDelete: "cascade" }),
  count: integer("count").notNull(),
});

/** How far Mem0 is behind `memories`, for each child. Triggers count the changes. */
export const mem0Copies = sqliteTable(
  "mem0_copies",
  {
    /** No reference: the row outlives a deleted child until Mem0 has forgotten them too. */
    childId: integer("child_id").primaryKey(),
    /** Random, and null until Mem0 is first used for this child. */
    userId: text("user_id"),
    /** Zero when the copy is known to match. */
    changes: integer("changes").notNull().default(1),
    /** An add that Mem0 has taken and may not have carried out. */
    eventId: text("event_id"),
    /** An add got no answer, so until this time it may still show up. */
    unsureUntil: integer("unsure_until").notNull().default(0),
    /** One worker at a time. Once past, it is when the copy was last worked on. */
    busyUntil: integer("busy_until").notNull().default(0),
  },
  (table) => [index("mem0_copies_behind").on(table.busyUntil).where(sql`changes > 0`)],
);
