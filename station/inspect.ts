import {
  type CardUid,
  checkByte,
  readUidToEnrol,
  type UidFormat,
} from "../schema/values/card-uid.ts";
import { reverseBytes } from "../schema/values/uid-digits.ts";
import { fromHex, toHex } from "./bytes.ts";
import { type Authenticity, authenticityOf, identify } from "./chips/identify.ts";
import { unless } from "./errors.ts";
import { describeLabel } from "./label/format.ts";
import { eachCard, type Station } from "./station.ts";

const MEANINGS: Record<Authenticity, string> = {
  genuine: "NXP signed this UID",
  "NOT GENUINE": "its signature is not NXP's for this UID",
  unchecked: "no signature could be read",
};

export async function inspect(station: Station): Promise<void> {
  const show = (name: string, value: string): void => station.say(`  ${name.padEnd(16)}${value}`);
  station.say("Tap a card, and leave it until its memory is shown.");
  await eachCard(station, async (card) => {
    const { uid } = card;
    const { fault } = readUidToEnrol(uid, "hex");
    station.say(fault ? `\n${uid} ${fault}` : `\n${uid}`);
    for (const [format, spelling] of inEveryFormat(uid)) {
      show(format, spelling);
    }
    const chip = await identify(card, station.keys);
    const authenticity = authenticityOf(card, chip);
    show("Chip", chip.name);
    show("Authenticity", `${authenticity}: ${MEANINGS[authenticity]}`);
    if (chip.signature) {
      show("Signature", toHex(chip.signature));
    }
    if (chip.labelArea) {
      const area = await unless(["refused"], chip.labelArea.read());
      show("Label", area ? describeLabel(area, uid, station.keys.LABEL_KEY) : "unreadable");
    }
    const memory = await chip.describeMemory();
    for (const line of memory.length > 0 ? memory : ["No memory can be read."]) {
      station.say(`  ${line}`);
    }
    return true;
  });
}

const decimal = (hex: string): string => BigInt(`0x${hex}`).toString().padStart(10, "0");

/** A UID as other readers and lists write it. Only four bytes have the forms with a check byte. */
function inEveryFormat(uid: CardUid): [UidFormat, string][] {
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
