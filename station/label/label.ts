import type { LabelArea } from "../chips/chip.ts";
import { identify } from "../chips/identify.ts";
import { CardError, StationError } from "../errors.ts";
import { eachCard, requireIdentity, type Station } from "../station.ts";
import { encodeLabel, isFreeForLabel } from "./format.ts";

interface LabelOptions {
  packCode: string;
  overwrite?: boolean;
}

export async function label(
  station: Station,
  { packCode, overwrite }: LabelOptions,
): Promise<void> {
  const key = station.keys.LABEL_KEY;
  if (key === undefined) {
    throw new StationError("Set LABEL_KEY to a secret of 32 hex digits: openssl rand -hex 16");
  }
  let labelled = 0;
  station.say(`Tap cards to label them ${packCode}.`);
  await eachCard(station, async (card) => {
    requireIdentity(card);
    const { name, labelArea: area } = await identify(card, station.keys);
    if (area === undefined) {
      throw new CardError("unsupported", `${name} cannot take a label`);
    }
    const wanted = encodeLabel(packCode, card.uid, key);
    const held = await area.read();
    if (held.equals(wanted)) {
      station.say(`= ${card.uid} has this label already.`);
      return false;
    }
    if (!overwrite && !isFreeForLabel(held)) {
      throw new CardError(
        "refused",
        `there is other data in ${area.place}; --overwrite replaces it`,
      );
    }
    await writeAndCheck(area, wanted);
    station.say(`${++labelled}. ${card.uid}  ${name}  labelled in ${area.place}, and read back`);
    return true;
  });
}

async function writeAndCheck(area: LabelArea, wanted: Buffer): Promise<void> {
  try {
    await area.write(wanted);
    if (!(await area.read()).equals(wanted)) {
      throw new CardError("garbled", "it reads back differently");
    }
  } catch (error) {
    if (error instanceof CardError && error.kind !== "refused") {
      throw new CardError(error.kind, `${error.message}. Tap it again to finish its label`);
    }
    throw error;
  }
}
