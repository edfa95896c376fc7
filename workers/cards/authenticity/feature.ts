import { hexToBytes } from "@noble/hashes/utils.js";
import { eq } from "drizzle-orm";
import * as z from "zod";
import { cards, sunCounters } from "../../../schema/tables/cards.ts";
import { SunUrl } from "../../../schema/values/card-answer.ts";
import { CardUid } from "../../../schema/values/card-uid.ts";
import { Id } from "../../../schema/values/fields.ts";
import { found } from "../../http/api-error.ts";
import type { Feature } from "../../http/feature.ts";
import { RFID } from "../../http/paths.ts";
import { route } from "../../http/route.ts";
import { acceptSun } from "./accept-sun.ts";

const Signature = z
  .string()
  .max(200)
  .overwrite((text) => text.replace(/^\s*0x|[\s:-]/gi, ""))
  .regex(/^(?:[0-9A-Fa-f]{64}|[0-9A-Fa-f]{112})$/, "expected 32 or 56 bytes in hex");

const verify = route(
  {
    method: "POST",
    path: `${RFID}/card/verify`,
    summary: "Check NXP's originality signature of a UID, and store the result on its card",
    access: "admin",
    body: z.object({ rfidUid: CardUid, signature: Signature }),
    reply: z.object({
      genuine: z.boolean(),
      /** The chips that the signing key is known from. */
      product: z.string().nullable(),
      /** Null when no card has the UID, and so nothing was stored. */
      cardId: Id.nullable(),
    }),
  },
  async ({ edge, body: { rfidUid, signature } }) => {
    // The curves load on first use, so that no other route pays for them.
    const { signerOf } = await import("../../../chip-crypto/originality.ts");
    const product = signerOf(hexToBytes(rfidUid), hexToBytes(signature)) ?? null;
    const genuine = product !== null;
    const [card] = await edge.database
      .update(cards)
      .set({ genuine, verifiedAt: Date.now() })
      .where(eq(cards.uid, rfidUid))
      .returning({ id: cards.id });
    return { genuine, product, cardId: card?.id ?? null };
  },
);

const verifySun = route(
  {
    method: "POST",
    path: `${RFID}/sun/verify`,
    summary: "Check a SUN message and use it up; 403 says why one is refused",
    access: "admin",
    body: z.object({ sun: SunUrl }),
    reply: z.object({ rfidUid: z.string(), counter: z.int(), fileData: z.string().nullable() }),
  },
  async ({ edge, body }) => {
    return acceptSun(edge, body.sun);
  },
);

const forgetCounter = route(
  {
    method: "DELETE",
    path: `${RFID}/sun/counter/:rfidUid`,
    summary: "Forget a card's SUN counter, after provisioning has reset the card's own",
    access: "admin",
    params: z.object({ rfidUid: CardUid }),
  },
  async ({ edge, params: { rfidUid } }) => {
    const [gone] = await edge.database
      .delete(sunCounters)
      .where(eq(sunCounters.uid, rfidUid))
      .returning();
    found(gone, `A SUN counter for ${rfidUid}`);
    return null;
  },
);

export const authenticityFeature: Feature = {
  name: "Card authenticity",
  routes: [verify, verifySun, forgetCounter],
};
