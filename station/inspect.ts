import { readUidToEnrol } from "../schema/values/card-uid.ts";
import { type Bench, eachCard } from "./bench.ts";
import { toHex } from "./bytes.ts";
import { unless } from "./card-error.ts";
import { type Authenticity, authenticityOf, identify } from "./chips/identify.ts";
import { describeLabel } from "./label/format.ts";
import { spellingsOf } from "./spellings.ts";

const MEANINGS: Record<Authenticity, string> = {
  genuine: "NXP signed this UID",
  "NOT GENUINE": "its signature is not NXP's for this UID",
  unchecked: "no signature could be read",
};

export async function inspect(bench: Bench): Promise<void> {
  const show = (name: string, value: string): void => bench.say(`  ${name.padEnd(16)}${value}`);
  bench.say("Tap a card, and leave it until its memory is shown.");
  await eachCard(bench, async (card) => {
    const { uid } = card;
    const { fault } = readUidToEnrol(uid, "hex");
    bench.say(fault ? `\n${uid} ${fault}` : `\n${uid}`);
    for (const [format, spelling] of spellingsOf(uid)) {
      show(format, spelling);
    }
    const chip = await identify(card, bench.keys);
    const authenticity = authenticityOf(card, chip);
    show("Chip", chip.name);
    show("Authenticity", `${authenticity}: ${MEANINGS[authenticity]}`);
    if (chip.signature) {
      show("Signature", toHex(chip.signature));
    }
    if (chip.labelArea) {
      const area = await unless(["refused"], chip.labelArea.read());
      show("Label", area ? describeLabel(area, uid, bench.keys.LABEL_KEY) : "unreadable");
    }
    const memory = await chip.describeMemory();
    for (const line of memory.length > 0 ? memory : ["No memory can be read."]) {
      bench.say(`  ${line}`);
    }
    return true;
  });
}
