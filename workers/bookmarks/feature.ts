import { eq, sql } from "drizzle-orm";
import {
  bookmarkMoved,
  MAX_BOOKMARKS,
  trackByIdCall,
} from "../../schema/calls/config/bookmarks.ts";
import { tracks } from "../../schema/tables/library.ts";
import { stillTheSameFamily } from "../events/late-events.ts";
import type { Feature } from "../http/feature.ts";
import { answer } from "../http/route.ts";
import { originsOf, playable } from "../library/location.ts";
import { store } from "../platform/event-store.ts";

/** Hosts deliver in their own time, so a bookmark never replaces a later one. */
const bookmarkStore = store(bookmarkMoved, ({ subject, position }, { mac, at }, database) => [
  database.run(sql`
    insert into places (mac, subject, position, at)
    select mac, ${subject}, ${position}, ${at} from toys where ${stillTheSameFamily(mac, at)}
    on conflict do update set position = excluded.position, at = excluded.at
    where excluded.at >= places.at`),
  database.run(sql`
    delete from places where mac = ${mac} and subject not in
      (select subject from places where mac = ${mac} order by at desc limit ${MAX_BOOKMARKS})`),
]);

const trackByIdRoute = answer(trackByIdCall, async ({ id }, edge, origin) => {
  const rows = await edge.database.select().from(tracks).where(eq(tracks.id, id));
  return rows.flatMap((row) => playable(row, originsOf(edge, origin)))[0] ?? null;
});

export const bookmarksFeature: Feature = {
  name: "Listening places",
  routes: [trackByIdRoute],
  stores: [bookmarkStore],
};
