import { readUidToEnrol } from "../schema/values/card-uid.ts";
import { CardError } from "./errors.ts";
import type { Card, Reader } from "./readers/reader.ts";
import type { CardKeys } from "./settings.ts";

/** What every task of the station works with. */
export interface Station {
  reader: Reader;
  keys: CardKeys;
  signal: AbortSignal;
  /** How many cards to finish before stopping. */
  count: number;
  say(line: string): void;
}

/** Hands over card after card. `handle` tells whether the card counts as finished. */
export async function eachCard(
  station: Station,
  handle: (card: Card) => Promise<boolean>,
): Promise<void> {
  let finished = 0;
  for await (const tap of station.reader.taps(station.signal)) {
    if ("fault" in tap) {
      station.say(`! ${tap.fault}.`);
      continue;
    }
    try {
      finished += Number(await handle(tap));
    } catch (error) {
      if (!(error instanceof CardError)) {
        throw error;
      }
      station.say(`! ${tap.uid}: ${error.message}.`);
    }
    if (finished >= station.count) {
      return;
    }
  }
}

/** Turns away a card that will not give this UID again, or that shares it with many. */
export function requireIdentity({ uid }: Card): void {
  const { fault } = readUidToEnrol(uid, "hex");
  if (fault) {
    throw new CardError("refused", `this ${fault}`);
  }
}
