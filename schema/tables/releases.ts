import { index, integer, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";
import type { FirmwareVersion } from "../values/firmware-version.ts";
import { createdAt, id } from "./columns.ts";

export const RELEASE_STATES = ["live", "paused", "withdrawn"] as const;

export const releases = sqliteTable(
  "releases",
  {
    id: id(),
    /** In lower case. */
    board: text("board").notNull(),
    version: text("version").$type<FirmwareVersion>().notNull(),
    /** Lets SQL order versions as the toy does. */
    versionKey: text("version_key").notNull(),
    name: text("name").notNull(),
    remark: text("remark").notNull(),
    projectName: text("project_name").notNull(),
    chip: text("chip").notNull(),
    size: integer("size").notNull(),
    sha256: text("sha256").notNull(),
    /** Random, because a download carries no credentials but its URL. */
    fileName: text("file_name").notNull().unique(),
    state: text("state", { enum: RELEASE_STATES }).notNull().default("live"),
    /** The share of toys that are offered it, in percent. */
    rollout: integer("rollout").notNull(),
    /** A forced release overrides every release that was uploaded or forced before this time. */
    forcedAt: integer("forced_at"),
    /** The share of bad outcomes, in percent, past which it pauses itself. */
    failureThreshold: integer("failure_threshold").notNull(),
    /** Set when the release paused itself. */
    pauseReason: text("pause_reason"),
    /** Offers before this time were already judged by whoever resumed the release. */
    resumedAt: integer("resumed_at"),
    createdAt: createdAt(),
  },
  (table) => [
    uniqueIndex("releases_version").on(table.board, table.versionKey),
    index("releases_forced").on(table.board, table.forcedAt),
  ],
);
