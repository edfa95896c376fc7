import * as z from "zod";
import { text } from "../../schema/values/fields.ts";
import { route } from "../http/route.ts";
import { leadingRelease } from "./release-choice.ts";

const LATEST_RELEASES = `
  select board, version, forced_at from releases listed
  where (:board is null or board = :board)
    and id = (${leadingRelease("listed.board", (release) => `${release}.rollout > 0`)})
  order by board`;

const Latest = z.object({ version: z.string(), forceUpdate: z.boolean() });

export const statusRoute = route(
  {
    method: "GET",
    path: "/toy/ota",
    summary: "The latest firmware that is being offered for each board, or for the board `type`",
    access: "public",
    query: z.object({ type: text(64).toLowerCase().optional() }),
    reply: z.object({
      status: z.literal("online"),
      latestVersions: z.record(z.string(), Latest),
      serverTime: z.int(),
    }),
  },
  async ({ edge, query }) => {
    const args = { board: query.type ?? null };
    const { rows } = await edge.client.execute({ sql: LATEST_RELEASES, args });
    const latest = rows.map((row) => [
      row.board,
      { version: row.version, forceUpdate: row.forced_at !== null },
    ]);
    return {
      status: "online" as const,
      latestVersions: Object.fromEntries(latest),
      serverTime: Date.now(),
    };
  },
);
