import { eq } from "drizzle-orm";
import type { Bookmarks } from "../../schema/calls/config/bookmarks.ts";
import { bookmarks } from "../../schema/tables/bookmarks.ts";
import type { Mac } from "../../schema/values/mac.ts";
import type { Edge } from "../platform/edge.ts";

export async function readBookmarks(edge: Edge, mac: Mac): Promise<Bookmarks> {
  const rows = await edge.database.select().from(bookmarks).where(eq(bookmarks.mac, mac));
  return Object.fromEntries(rows.map(({ subject, position, at }) => [subject, { position, at }]));
}
