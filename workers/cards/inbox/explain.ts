import { sql } from "drizzle-orm";
import * as z from "zod";
import type { unknownTaps } from "../../../schema/tables/cards.ts";
import { describeUidFault, readUidToEnrol } from "../../../schema/values/card-uid.ts";
import { Id } from "../../../schema/values/fields.ts";
import type { Database } from "../../platform/database.ts";
import { type Suspect, suspectsFor } from "./near-misses.ts";

const NEAR_MISSES_SHOWN = 3;

export const InboxRow = z.object({
  id: Id,
  /** The UID, or the text as it came if it is not one. */
  rfidUid: z.string(),
  macAddress: z.string().nullable(),
  taps: z.int(),
  firstSeenAt: z.int(),
  lastSeenAt: z.int(),
  /** Why the tap played nothing. */
  cause: z.string(),
  canBeMapped: z.boolean(),
  /** The card with this very UID, if there is one. */
  cardId: Id.nullable(),
  nearMisses: z.array(z.object({ cardId: Id, rfidUid: z.string(), explanation: z.string() })),
});
type InboxRow = z.infer<typeof InboxRow>;

type Tap = typeof unknownTaps.$inferSelect;

interface Match {
  /** The index of the suspect that the card fits. */
  suspect: number;
  id: number;
  uid: string;
  active: number;
}

/** Worked out when the inbox is read, so a card enrolled after the tap still shows beside it. */
export async function explainTaps(database: Database, taps: Tap[]): Promise<InboxRow[]> {
  const suspects = taps.flatMap((tap) => {
    const itself = { digits: tap.tapped, isWhole: true, explanation: "" };
    return [itself, ...suspectsFor(tap.tapped)].map((suspect) => ({ ...suspect, tap }));
  });
  const matches = await findCards(database, suspects);
  const byTap = Map.groupBy(matches, (match) => suspects[match.suspect]?.tap);
  return taps.map((tap) => {
    const { tapped, mac, ...counts } = tap;
    const found = byTap.get(tap) ?? [];
    const own = found.find(({ uid }) => uid === tapped);
    const others = found.filter(
      (match) => match.uid !== tapped && match === found.find(({ id }) => id === match.id),
    );
    const { fault } = readUidToEnrol(tapped, "hex");
    return {
      ...counts,
      rfidUid: tapped,
      macAddress: mac,
      cause: fault ? describeUidFault(tapped, fault) : whyUnknown(own),
      canBeMapped: fault === undefined,
      cardId: own?.id ?? null,
      nearMisses: others.slice(0, NEAR_MISSES_SHOWN).map(({ id, uid, suspect }) => ({
        cardId: id,
        rfidUid: uid,
        explanation: suspects[suspect]?.explanation ?? "",
      })),
    };
  });
}

function whyUnknown(card: Match | undefined): string {
  if (card === undefined) {
    return "No card or series has this UID";
  }
  return card.active ? `Card ${card.id} has nothing to play` : `Card ${card.id} is inactive`;
}

/** One index probe for each suspect. `G` sorts after every hex digit. */
function findCards(database: Database, suspects: Suspect[]): Promise<Match[]> {
  const ranges = suspects.map(({ digits, isWhole }) =>
    isWhole ? [digits, digits] : [`${digits}0`, `${digits}G`],
  );
  return database.all<Match>(sql`
    select suspects.key as suspect, cards.id, cards.uid, cards.active
    from json_each(${JSON.stringify(ranges)}) suspects cross join cards
    where cards.id in (
      select near.id from cards near
      where near.uid between suspects.value ->> 0 and suspects.value ->> 1
      limit ${sql.raw(String(NEAR_MISSES_SHOWN))})
    order by suspects.key, cards.uid`);
}
