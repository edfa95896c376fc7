import { checkByte } from "../../../schema/values/card-uid.ts";
import { bytes, toHex } from "../../bytes.ts";
import { CardError, ofLength, unless } from "../../errors.ts";
import type { Mfrc522 } from "./chip.ts";

/** `new` reaches cards that have just come into the field, and `all` halted ones too. */
const REQUESTS = { new: 0x26, all: 0x52 };
const CASCADE_LEVELS = [0x93, 0x95, 0x97];
const UID_INCOMPLETE = 0x04;
const LEVEL_BYTES = 5;
const ACK = 0x0a;

/** The card that anticollision picked out of those in the field. */
export interface Selection {
  uid: Buffer;
  sak: number;
  /** Whether another card answered too. */
  hasCompany: boolean;
}

/** Sends a frame with its CRC. Gives the answer without its own, or nothing for an ACK. */
export async function exchange(chip: Mfrc522, frame: Buffer, timeoutMs?: number): Promise<Buffer> {
  const sent = bytes(frame, await chip.crc(frame));
  const { data, lastBits, collisionAt } = await chip.transceive(sent, { timeoutMs });
  if (data.length === 1 && lastBits === 4) {
    if ((data.readUInt8() & 0x0f) !== ACK) {
      throw new CardError("refused");
    }
    return bytes();
  }
  const answer = data.subarray(0, -2);
  if (collisionAt || data.length < 3 || !data.subarray(-2).equals(await chip.crc(answer))) {
    throw new CardError("garbled");
  }
  return answer;
}

/** Selects one of the cards that the request reaches, by ISO 14443-3. Undefined if none answers. */
export async function select(
  chip: Mfrc522,
  reach: keyof typeof REQUESTS,
): Promise<Selection | undefined> {
  if (!(await unless(["silent"], chip.transceive(bytes(REQUESTS[reach]), { lastBits: 7 })))) {
    return undefined;
  }
  let uid = bytes();
  let hasCompany = false;
  for (const level of CASCADE_LEVELS) {
    const { part, collided } = await singleOut(chip, level);
    const sak = ofLength(1, await exchange(chip, bytes(level, 0x70, part))).readUInt8();
    hasCompany ||= collided;
    if (!(sak & UID_INCOMPLETE)) {
      return { uid: bytes(uid, part.subarray(0, 4)), sak: sak & 0x7f, hasCompany };
    }
    uid = bytes(uid, part.subarray(1, 4));
  }
  throw new CardError("garbled");
}

/** One card's four bytes and check byte at a cascade level. */
async function singleOut(
  chip: Mfrc522,
  level: number,
): Promise<{ part: Buffer; collided: boolean }> {
  const part = Buffer.alloc(LEVEL_BYTES);
  for (let known = 0; known <= 32; ) {
    const [whole, odd] = [known >> 3, known & 7];
    const frame = bytes(level, ((2 + whole) << 4) | odd, part.subarray(0, Math.ceil(known / 8)));
    const { data, collisionAt } = await chip.transceive(frame, { lastBits: odd, alignment: odd });
    const sentBits = (1 << odd) - 1;
    data[0] = (data.readUInt8() & ~sentBits) | (part.readUInt8(whole) & sentBits);
    data.copy(part, whole);
    if (collisionAt === undefined) {
      if (data.length !== LEVEL_BYTES - whole || checkByte(toHex(part)) !== "00") {
        break;
      }
      return { part, collided: known > 0 };
    }
    // Sources differ on what later positions count from. The next bit received is always some
    // card's, so after the first collision one more is taken at a time.
    known = known === 0 ? collisionAt : known + 1;
  }
  throw new CardError("garbled");
}

/** The selected card then ignores requests for new cards, until it has left the field. */
export async function halt(chip: Mfrc522): Promise<void> {
  await unless(["silent", "refused", "garbled"], exchange(chip, bytes(0x50, 0x00)));
  chip.endCipher();
}
