import { bytesToHex, concatBytes, hexToBytes } from "@noble/ciphers/utils.js";
import { lt } from "drizzle-orm";
import { diversifyKey } from "../../../chip-crypto/diversify.ts";
import { openSunMessage, readSunMessage, type SunKeys } from "../../../chip-crypto/sun.ts";
import { sunCounters } from "../../../schema/tables/cards.ts";
import { CardUid } from "../../../schema/values/card-uid.ts";
import { ApiError } from "../../http/api-error.ts";
import type { Edge } from "../../platform/edge.ts";
import type { EdgeSettings } from "../../platform/settings.ts";

interface AcceptedTap {
  rfidUid: CardUid;
  counter: number;
  fileData: string | null;
}

/** Uses up a SUN message, or refuses it with a 403. Given `expected`, it must be that card's. */
export async function acceptSun(edge: Edge, url: string, expected?: CardUid): Promise<AcceptedTap> {
  const message = readSunMessage(url);
  if (message === undefined) {
    throw new ApiError(403, "sun: expected picc_data, or uid and ctr, and then cmac");
  }
  const tap = openSunMessage(message, keysFrom(edge.settings));
  if (tap === undefined) {
    throw new ApiError(403, "sun: the message was altered, or made with other keys");
  }
  const { counter, file } = tap;
  const uid = CardUid.parse(bytesToHex(tap.uid));
  if (expected !== undefined && uid !== expected) {
    throw new ApiError(403, "sun: the message is from another card");
  }
  if (!(await advanceCounter(edge, uid, counter))) {
    throw new ApiError(403, "sun: this message or a later one has been used. Tap the card again");
  }
  return { rfidUid: uid, counter, fileData: file ? bytesToHex(file).toUpperCase() : null };
}

function keysFrom({ SUN_META_KEY, SUN_MASTER_KEY, SUN_KEY_SUFFIX = "" }: EdgeSettings): SunKeys {
  if (SUN_META_KEY === undefined || SUN_MASTER_KEY === undefined) {
    throw new ApiError(403, "sun: it cannot be checked without SUN_META_KEY and SUN_MASTER_KEY");
  }
  return {
    metaKey: hexToBytes(SUN_META_KEY),
    fileKeyOf: (uid) =>
      diversifyKey(hexToBytes(SUN_MASTER_KEY), concatBytes(uid, hexToBytes(SUN_KEY_SUFFIX))),
  };
}

/** One statement compares and writes, so of two equal taps exactly one gets a row back. */
async function advanceCounter(edge: Edge, uid: CardUid, counter: number): Promise<boolean> {
  const advanced = await edge.database
    .insert(sunCounters)
    .values({ uid, counter })
    .onConflictDoUpdate({
      target: sunCounters.uid,
      set: { counter },
      setWhere: lt(sunCounters.counter, counter),
    })
    .returning({ uid: sunCounters.uid });
  return advanced.length === 1;
}
