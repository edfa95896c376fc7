import { sql } from "drizzle-orm";
import { sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";
import { DEFAULT_TOOL_SETS, type ToolSet } from "../values/character.ts";
import type { ToyMode } from "../values/toy.ts";
import { createdAt, flag, id, updatedAt } from "./columns.ts";

export const characters = sqliteTable(
  "characters",
  {
    id: id(),
    name: text("name").notNull(),
    prompt: text("prompt").notNull(),
    greeting: text("greeting").notNull(),
    voice: text("voice"),
    language: text("language").notNull().default("en"),
    googleSearch: flag("google_search").default(false),
    tools: text("tools", { mode: "json" }).$type<ToolSet[]>().notNull().default(DEFAULT_TOOL_SETS),
    aliases: text("aliases", { mode: "json" }).$type<string[]>().notNull().default([]),
    mode: text("mode").$type<ToyMode>().notNull().default("conversation"),
    /** The character of every toy that has not been given one. */
    isDefault: flag("is_default").default(false),
    createdAt: createdAt(),
    updatedAt: updatedAt(),
  },
  (table) => [
    uniqueIndex("characters_name").on(sql`lower(${table.name})`),
    uniqueIndex("characters_default").on(table.isDefault).where(sql`is_default`),
  ],
);
