import { type CardUid, checkByte, type UidFormat } from "../schema/values/card-uid.ts";
import { reverseBytes } from "../schema/values/uid-digits.ts";
import { fromHex } from "./bytes.ts";

const decimal = (hex: string): string => BigInt(`0x${hex}`).toString().padStart(10, "0");

/** A UID as other readers and lists write it. Only four bytes have the forms with a check byte. */
export function spellingsOf(uid: CardUid): [UidFormat, string][] {
  const checked = uid + checkByte(uid);
  const withCheckByte: [UidFormat, string][] = [
    ["decimal-bcc-le", decimal(reverseBytes(checked))],
    ["decimal-bcc-be", decimal(checked)],
  ];
  return [
    ["hex", uid.replace(/..(?!$)/g, "$&:")],
    ["hex-reversed", reverseBytes(uid)],
    ["decimal-le", decimal(reverseBytes(uid))],
    ["decimal-be", decimal(uid)],
    ...(uid.length === 8 ? withCheckByte : []),
    ["decimal-bytes", fromHex(uid).join("-")],
  ];
}
