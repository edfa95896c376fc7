import { sql } from "drizzle-orm";
import {
  index,
  integer,
  primaryKey,
  real,
  sqliteTable,
  text,
  uniqueIndex,
} from "drizzle-orm/sqlite-core";
import type { TrackKind } from "../values/library.ts";
import { createdAt, id, updatedAt } from "./columns.ts";
import { toyMac } from "./toys.ts";

/** What has been uploaded to the blob store. */
export const media = sqliteTable("media", {
  path: text("path").primaryKey(),
  /** Null for an image. */
  durationSeconds: real("duration_seconds"),
  /** When it was first seen that no track or pack item uses it. */
  unusedSince: integer("unused_since"),
});

export const tracks = sqliteTable(
  "tracks",
  {
    id: id(),
    kind: text("kind").$type<TrackKind>().notNull(),
    title: text("title").notNull(),
    romanized: text("romanized"),
    alternatives: text("alternatives", { mode: "json" }).$type<string[]>().notNull(),
    language: text("language"),
    category: text("category"),
    /** An upload's path, an http(s) URL, or a path on the CDN such as `music/Hindi/a.mp3`. */
    location: text("location").notNull(),
    durationSeconds: real("duration_seconds"),
    /** How its names sound. Triggers copy this into the full-text table `track_sounds`. */
    sounds: text("sounds").notNull(),
    /** A random place from 0 to 1, so that an index can pick a random track. */
    shuffle: real("shuffle").notNull().$defaultFn(Math.random),
    createdAt: createdAt(),
    updatedAt: updatedAt(),
  },
  (table) => [
    uniqueIndex("tracks_location").on(table.location, table.kind),
    index("tracks_shuffle").on(table.kind, table.shuffle),
    index("tracks_language").on(table.kind, table.language, table.shuffle),
    index("tracks_category").on(table.kind, sql`${table.category} collate nocase`, table.shuffle),
  ],
);
/** A song or story as the database holds it. */
export type TrackRow = typeof tracks.$inferSelect;

export const favourites = sqliteTable(
  "favourites",
  {
    mac: toyMac(),
    trackId: integer("track_id")
      .notNull()
      .references(() => tracks.id, { onDelete: "cascade" }),
    position: integer("position").notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.mac, table.trackId] }),
    index("favourites_track").on(table.trackId),
  ],
);
