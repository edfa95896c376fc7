import { sql } from "drizzle-orm";
import { MAX_PLACES, placeReached } from "../../schema/calls/config/places.ts";
import { stillTheSameFamily } from "../children/late-events.ts";
import { store } from "../events/store.ts";

/** Hosts deliver in their own time, so a place never replaces a later one. */
export const placeStore = store(placeReached, ({ subject, position }, { mac, at }, database) => [
  database.run(sql`
    insert into places (mac, subject, position, at)
    select mac, ${subject}, ${position}, ${at} from toys where ${stillTheSameFamily(mac, at)}
    on conflict do update set position = excluded.position, at = excluded.at
    where excluded.at >= places.at`),
  database.run(sql`
    delete from places where mac = ${mac} and subject not in
      (select subject from places where mac = ${mac} order by at desc limit ${MAX_PLACES})`),
]);
