import { and, eq, gt, sql } from "drizzle-orm";
import * as z from "zod";
import { tracks } from "../../../schema/tables/library.ts";
import { IndexStatus, SEARCH_INDEX_PATH, Step } from "../../../schema/values/library.ts";
import { type Route, route } from "../../http/route.ts";
import { runAll } from "../../platform/database.ts";
import { soundsOf } from "./text/trigrams.ts";
import { catchUpVectors, indexStatus } from "./vectors/catch-up.ts";

const TRACKS_PER_STEP = 200;

const QUEUE_EVERY_ITEM = sql`
  insert into vector_backlog (subject, id) select 'item', item_id from item_vectors where true
  on conflict (subject, id) do update set edits = edits + 1`;

const status = route(
  {
    method: "GET",
    path: SEARCH_INDEX_PATH,
    summary: "Which search services are in use, and how far the vector index is behind",
    access: "admin",
    reply: IndexStatus,
  },
  ({ edge }) => indexStatus(edge),
);

const rebuild = route(
  {
    method: "POST",
    path: `${SEARCH_INDEX_PATH}/rebuild`,
    summary: `Index the text of ${TRACKS_PER_STEP} tracks again, and mark their vectors as pending`,
    access: "admin",
    body: z.object({
      cursor: z
        .string()
        .regex(/^\d{1,15}$/)
        .optional(),
    }),
    reply: Step,
  },
  async ({ body: { cursor }, edge: { database } }) => {
    const rows = await database
      .select()
      .from(tracks)
      .where(gt(tracks.id, Number(cursor ?? 0)))
      .orderBy(tracks.id)
      .limit(TRACKS_PER_STEP);
    const rewrites = rows.map((row) =>
      database
        .update(tracks)
        .set({ sounds: soundsOf(row), updatedAt: row.updatedAt })
        // An edit made since the read has indexed itself.
        .where(and(eq(tracks.id, row.id), eq(tracks.updatedAt, row.updatedAt))),
    );
    await runAll(database, cursor ? rewrites : [database.run(QUEUE_EVERY_ITEM), ...rewrites]);
    return { next: rows[TRACKS_PER_STEP - 1]?.id.toString() ?? null };
  },
);

const catchUp = route(
  {
    method: "POST",
    path: `${SEARCH_INDEX_PATH}/catch-up`,
    summary: "Index some of the pending vectors now; 502 with the cause when a service fails",
    access: "admin",
    reply: IndexStatus,
  },
  async ({ edge }) => {
    await catchUpVectors(edge);
    return indexStatus(edge);
  },
);

export const indexRoutes: Route[] = [status, rebuild, catchUp];
