import * as z from "zod";
import { CardUid } from "../../schema/values/card-uid.ts";
import { type AdminApi, isRefusal, RFID } from "./admin-api.ts";
import { PackField, printable } from "./pack.ts";

/** All that the edge needs to hear of one tap. */
export const Enrolment = z.object({
  rfidUid: CardUid,
  pack: z.object({ id: z.int(), packCode: z.string(), field: PackField }),
  sequence: z.int().nullable(),
  signature: z.string().optional(),
  replace: z.boolean(),
});
export type Enrolment = z.output<typeof Enrolment>;

/** The edge's last word on one tapped card. */
export type Outcome = { status: "enrolled" | "known" } | { status: "refused"; reason: string };

const MaybeId = z.int().nullable();
const StoredCard = z.object({
  id: z.int(),
  contentPackId: MaybeId,
  questionPackId: MaybeId,
  packId: MaybeId,
  sequence: MaybeId,
  title: z.string().nullable(),
  packCode: z.string().nullable(),
  active: z.boolean(),
});

const CARD = `${RFID}/card`;

/** Safe to repeat. It throws if the edge has not had its last word on the card. */
export async function deliver(client: AdminApi, enrolment: Enrolment): Promise<Outcome> {
  const { rfidUid, signature } = enrolment;
  const outcome = await map(client, enrolment);
  if (signature !== undefined && outcome.status !== "refused") {
    await client.call("POST", `${CARD}/verify`, z.unknown(), { rfidUid, signature });
  }
  return outcome;
}

async function map(client: AdminApi, enrolment: Enrolment): Promise<Outcome> {
  const { rfidUid, pack, sequence, replace } = enrolment;
  const mapping = { packCode: pack.packCode, ...(pack.field !== "packId" && { sequence }) };
  try {
    await client.call("POST", CARD, z.null(), { rfidUid, ...mapping });
    return { status: "enrolled" };
  } catch (error) {
    if (isRefusal(error, 400)) {
      return { status: "refused", reason: error.message };
    }
    if (!isRefusal(error, 409)) {
      throw error;
    }
  }
  const card = await client.call("GET", `${CARD}/uid/${rfidUid}`, StoredCard);
  const isSameItem = pack.field === "packId" || card.sequence === sequence;
  if (card[pack.field] === pack.id && isSameItem && card.active) {
    return { status: "known" };
  }
  if (replace) {
    await client.call("PUT", CARD, z.null(), { id: card.id, ...mapping, active: true });
    return { status: "enrolled" };
  }
  const item = card.sequence === null ? "" : `, item ${card.sequence}`;
  const owner = printable(card.packCode ?? card.title ?? "no pack") + item;
  const state = card.active ? "" : "inactive ";
  return {
    status: "refused",
    reason: `it is ${state}card ${card.id} (${owner}); --replace remaps it`,
  };
}
