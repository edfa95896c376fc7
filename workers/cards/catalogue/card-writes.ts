import { and, eq, inArray, ne, sql } from "drizzle-orm";
import { cardQuestions, cards } from "../../../schema/tables/cards.ts";
import { type CardUid, readUidToEnrol } from "../../../schema/values/card-uid.ts";
import { Id } from "../../../schema/values/fields.ts";
import { ApiError, found } from "../../http/api-error.ts";
import { type Route, route } from "../../http/route.ts";
import type { Database } from "../../platform/database.ts";
import type { Edge } from "../../platform/edge.ts";
import { forgetLookups } from "../lookup/look-up.ts";
import { requireUid } from "../require-uid.ts";
import { NewCard, resolveMapping, withCodeAsChange } from "./card-mapping.ts";
import { cardListing } from "./card-reads.ts";
import { deleteRoutes } from "./deletion.ts";
import { readOne } from "./listing.ts";
import { questionRows } from "./question-lists.ts";

export async function createCard(edge: Edge, card: NewCard): Promise<{ id: number }> {
  const { database } = edge;
  const { rfidUid, uidFormat, ...mapping } = card;
  const uid = requireUid(rfidUid, readUidToEnrol(rfidUid, uidFormat));
  await checkUidIsFree(database, uid);
  const { questionIds, ...fields } = await resolveMapping(database, mapping);
  const cardId = sql`(select id from cards where uid = ${uid})`;
  const [[created]] = await database.batch([
    database
      .insert(cards)
      .values({ ...fields, uid })
      .returning({ id: cards.id }),
    database.insert(cardQuestions).select(questionRows(cardId, questionIds ?? [])),
  ]);
  forgetLookups(edge, (cached) => cached === uid);
  return found(created, "The new card");
}

export async function updateCard(edge: Edge, id: number, changes: Partial<NewCard>): Promise<void> {
  const { database } = edge;
  const before = await readOne(database, cardListing, id);
  const { rfidUid = before.rfidUid, uidFormat, ...mapping } = changes;
  const uid = requireUid(rfidUid, readUidToEnrol(rfidUid, changes.rfidUid ? uidFormat : "hex"));
  await checkUidIsFree(database, uid, id);
  const { questionIds, ...fields } = await resolveMapping(
    database,
    withCodeAsChange(before, mapping),
  );
  const listChanges =
    questionIds === undefined
      ? []
      : [
          database.delete(cardQuestions).where(eq(cardQuestions.cardId, id)),
          database.insert(cardQuestions).select(questionRows(id, questionIds ?? [])),
        ];
  const isRepacked = (["contentPackId", "questionPackId"] as const).some(
    (field) => fields[field] !== undefined && fields[field] !== before[field],
  );
  const item = isRepacked ? { sequence: null } : {};
  const verdict = uid === before.rfidUid ? {} : { genuine: null, verifiedAt: null };
  await database.batch([
    database
      .update(cards)
      .set({ ...item, ...fields, ...verdict, uid })
      .where(eq(cards.id, id)),
    ...listChanges,
  ]);
  forgetLookups(edge, (cached) => cached === uid || cached === before.rfidUid);
}

async function checkUidIsFree(database: Database, uid: CardUid, ownId = 0): Promise<void> {
  const [other] = await database
    .select({ id: cards.id, rfidUid: cards.uid })
    .from(cards)
    .where(and(eq(cards.uid, uid), ne(cards.id, ownId)));
  if (other) {
    throw new ApiError(409, `The UID ${uid} already belongs to card ${other.id}`, { data: other });
  }
}

const { base } = cardListing;

export const cardWriteRoutes: Route[] = [
  route(
    { method: "POST", path: base, summary: "Map a card", access: "admin", body: NewCard },
    async ({ edge, body }) => {
      await createCard(edge, body);
      return null;
    },
  ),
  route(
    {
      method: "PUT",
      path: base,
      summary: "Change a card; null clears a field",
      access: "admin",
      body: NewCard.partial().extend({ id: Id }),
    },
    async ({ edge, body: { id, ...changes } }) => {
      await updateCard(edge, id, changes);
      return null;
    },
  ),
  ...deleteRoutes(cardListing, async (edge, ids) => {
    const gone = await edge.database
      .delete(cards)
      .where(inArray(cards.id, ids))
      .returning({ uid: cards.uid });
    const uids = new Set(gone.map(({ uid }) => uid));
    forgetLookups(edge, (cached) => uids.has(cached));
  }),
];
