import { eq } from "drizzle-orm";
import { trackByIdCall } from "../../schema/calls/config/places.ts";
import { tracks } from "../../schema/tables/library.ts";
import { answer } from "../http/answer.ts";
import { originsOf, playable } from "../library/location.ts";

export const trackByIdRoute = answer(trackByIdCall, async ({ id }, edge, origin) => {
  const rows = await edge.database.select().from(tracks).where(eq(tracks.id, id));
  return rows.flatMap((row) => playable(row, originsOf(edge, origin)))[0] ?? null;
});
