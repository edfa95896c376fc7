/** From 0 up to, but never, 1. */
export type Random = () => number;

export function between(lowest: number, highest: number, random: Random): number {
  return lowest + Math.floor(random() * (highest - lowest + 1));
}

export function pick<Item>(items: readonly Item[], random: Random): Item {
  const item = items[between(0, items.length - 1, random)];
  if (item === undefined) {
    throw new RangeError("There is nothing to pick from");
  }
  return item;
}
