import { desc, eq, inArray, sql } from "drizzle-orm";
import * as z from "zod";
import { cards, unknownTaps } from "../../../schema/tables/cards.ts";
import { Id } from "../../../schema/values/fields.ts";
import { found } from "../../http/api-error.ts";
import { Created, offsetOf, PageQuery, pageOf, toPage } from "../../http/paging.ts";
import { RFID } from "../../http/paths.ts";
import { type Route, route } from "../../http/route.ts";
import type { Edge } from "../../platform/edge.ts";
import { Mapping } from "../catalogue/card-mapping.ts";
import { createCard, updateCard } from "../catalogue/card-writes.ts";
import { deleteRoutes } from "../catalogue/deletion.ts";
import { contentOf } from "../lookup/content.ts";
import { explainTaps, InboxRow } from "./explain.ts";
import { savePendingTaps } from "./pending-taps.ts";

const base = `${RFID}/inbox`;

/** A tap leaves the inbox once its card plays, whether by a new card, an import or a series. */
const STILL_UNKNOWN = sql.raw(`${contentOf("unknown_taps.tapped")} is null`);

async function readTaps(edge: Edge): Promise<(typeof unknownTaps.$inferSelect)[]> {
  await savePendingTaps(edge);
  return edge.database
    .select()
    .from(unknownTaps)
    .where(STILL_UNKNOWN)
    .orderBy(desc(unknownTaps.lastSeenAt), desc(unknownTaps.id));
}

const page = route(
  {
    method: "GET",
    path: `${base}/page`,
    summary: "A page of the taps that played nothing, latest first",
    access: "admin",
    query: PageQuery,
    reply: pageOf(InboxRow),
  },
  async ({ edge, query }) => {
    const taps = await readTaps(edge);
    const shown = taps.slice(offsetOf(query), offsetOf(query) + query.limit);
    return toPage(query, await explainTaps(edge.database, shown), taps.length);
  },
);

const list = route(
  {
    method: "GET",
    path: `${base}/list`,
    summary: "All taps that played nothing, latest first",
    access: "admin",
    reply: z.array(InboxRow),
  },
  async ({ edge }) => explainTaps(edge.database, await readTaps(edge)),
);

const map = route(
  {
    method: "POST",
    path: `${base}/map`,
    summary: "Map the card of the tap with this id, and give the card's id",
    access: "admin",
    body: Mapping.extend({ id: Id }),
    reply: Created,
  },
  async ({ edge, body: { id, ...mapping } }) => {
    const { database } = edge;
    const [row] = await database
      .select({ tapped: unknownTaps.tapped, cardId: cards.id })
      .from(unknownTaps)
      .leftJoin(cards, eq(cards.uid, unknownTaps.tapped))
      .where(eq(unknownTaps.id, id));
    const { tapped, cardId } = found(row, `Tap ${id}`);
    if (cardId !== null) {
      await updateCard(edge, cardId, { active: true, ...mapping });
    }
    const card =
      cardId === null
        ? await createCard(edge, { ...mapping, rfidUid: tapped, uidFormat: "hex" })
        : { id: cardId };
    await dismiss(edge, [id]);
    return card;
  },
);

async function dismiss(edge: Edge, ids: number[]): Promise<void> {
  await savePendingTaps(edge);
  await edge.database.delete(unknownTaps).where(inArray(unknownTaps.id, ids));
}

export const inboxRoutes: Route[] = [
  page,
  list,
  map,
  ...deleteRoutes({ base, plural: "taps from the inbox" }, dismiss),
];
