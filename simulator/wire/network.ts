interface Delivery {
  bytes: Buffer;
  delayMs: number;
}

/** Decides what arrives for each UDP datagram: nothing, itself, copies, or something else. */
export type Network = (datagram: Buffer, direction: "up" | "down") => Delivery[];

export const perfectNetwork: Network = (bytes) => [{ bytes, delayMs: 0 }];

/** Each fault strikes every so many datagrams, so that a run can be repeated. */
interface Faults {
  dropEvery?: number;
  repeatEvery?: number;
  /** The datagram arrives after the one that follows it. */
  reorderEvery?: number;
  /** One byte is inverted: the first in the first victim, the second in the second, and so on. */
  damageEvery?: number;
}

/** One and a half frames. */
const REORDER_DELAY_MS = 90;

export function lossyNetwork(faults: { up?: Faults; down?: Faults }): Network {
  const seen = { up: 0, down: 0 };
  return (datagram, direction) => {
    const { dropEvery, repeatEvery, reorderEvery, damageEvery } = faults[direction] ?? {};
    const count = ++seen[direction];
    const strikes = (every?: number): every is number => every !== undefined && count % every === 0;
    if (strikes(dropEvery)) {
      return [];
    }
    const delivery = {
      bytes: strikes(damageEvery) ? invertByte(datagram, count / damageEvery - 1) : datagram,
      delayMs: strikes(reorderEvery) ? REORDER_DELAY_MS : 0,
    };
    return strikes(repeatEvery) ? [delivery, delivery] : [delivery];
  };
}

function invertByte(datagram: Buffer, position: number): Buffer {
  const target = position % datagram.length;
  return Buffer.from(datagram.map((byte, index) => (index === target ? ~byte : byte)));
}
