import { readUidToEnrol } from "../schema/values/card-uid.ts";
import { CardError } from "./card-error.ts";
import type { Card, Reader } from "./readers/reader.ts";
import type { CardKeys } from "./settings.ts";

/** What every task of the station works with. */
export interface Bench {
  reader: Reader;
  keys: CardKeys;
  signal: AbortSignal;
  /** How many cards to finish before stopping. */
  count: number;
  say(line: string): void;
}

/** Hands over card after card. `handle` tells whether the card counts as finished. */
export async function eachCard(
  bench: Bench,
  handle: (card: Card) => Promise<boolean>,
): Promise<void> {
  let finished = 0;
  for await (const tap of bench.reader.taps(bench.signal)) {
    if ("fault" in tap) {
      bench.say(`! ${tap.fault}.`);
      continue;
    }
    try {
      finished += Number(await handle(tap));
    } catch (error) {
      if (!(error instanceof CardError)) {
        throw error;
      }
      bench.say(`! ${tap.uid}: ${error.message}.`);
    }
    if (finished >= bench.count) {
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
