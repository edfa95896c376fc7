interface Named {
  name: string;
  aliases: string[];
}

function wordsOf(text: string): string[] {
  const folded = text.normalize("NFKC").toLowerCase();
  return folded.match(/[\p{L}\p{M}\p{N}\p{Extended_Pictographic}]+/gu) ?? [];
}

/** The positions of the words at which the phrase first stands, whole and in order. */
function positionsOf(phrase: string, words: string[]): number[] {
  const wanted = wordsOf(phrase);
  const start = words.findIndex((_, at) => wanted.every((word, step) => words[at + step] === word));
  return start < 0 ? [] : wanted.map((_, step) => start + step);
}

/** How many of the words its names account for, and as a fraction, how many its own name does. */
function likeness({ name, aliases }: Named, words: string[]): number {
  const covered = new Set([name, ...aliases].flatMap((phrase) => positionsOf(phrase, words)));
  return covered.size + positionsOf(name, words).length / (words.length + 1);
}

/** The one that fits best. Undefined when none fits, or two fit equally. */
export function matchName<Item extends Named>(spoken: string, items: Item[]): Item | undefined {
  const exact = items.find(({ name }) => name === spoken);
  const words = wordsOf(spoken);
  const [best, second] = items
    .map((item) => ({ item, score: likeness(item, words) }))
    .toSorted((one, other) => other.score - one.score);
  return exact ?? (best && best.score > (second?.score ?? 0) ? best.item : undefined);
}
