const VOWELS = "aeiouy";

/** Consonants that children, accents and transcripts swap. */
const NEIGHBOURS = "bp bv fp fv dt dr gk gj js cs ck cx sx mn lr rv".split(" ");

const SLIGHT = 0.5;
const ALIKE = 0.76;
const SHORTEST_STEM = 5;

function costToSwap(first: string, second: string): number {
  if (first === second) {
    return 0;
  }
  const near =
    (VOWELS.includes(first) && VOWELS.includes(second)) ||
    NEIGHBOURS.some((pair) => pair.includes(first) && pair.includes(second));
  return near ? SLIGHT : 1;
}

function costToSkip(word: string, index: number): number {
  const letter = word.charAt(index);
  const plural = letter === "s" && index === word.length - 1;
  return plural || `${VOWELS}h`.includes(letter) ? SLIGHT : 1;
}

/** An edit distance in which the slips of speech cost less than other changes. */
function distance(first: string, second: string): number {
  const width = second.length + 1;
  const costs = new Float32Array((first.length + 1) * width);
  const at = (row: number, column: number): number =>
    row < 0 || column < 0 ? Number.POSITIVE_INFINITY : (costs[row * width + column] ?? 0);
  for (let row = 0; row <= first.length; row++) {
    for (let column = row === 0 ? 1 : 0; column < width; column++) {
      const [ours, theirs] = [first.charAt(row - 1), second.charAt(column - 1)];
      const crossed = ours === second.charAt(column - 2) && theirs === first.charAt(row - 2);
      costs[row * width + column] = Math.min(
        at(row - 1, column) + costToSkip(first, row - 1),
        at(row, column - 1) + costToSkip(second, column - 1),
        at(row - 1, column - 1) + costToSwap(ours, theirs),
        crossed ? at(row - 2, column - 2) + 0.75 : Number.POSITIVE_INFINITY,
      );
    }
  }
  return at(first.length, second.length);
}

/** 1 for the same sound, a little less for a slip, and 0 for another word. */
export function likeness(said: string, written: string): number {
  if (said === written) {
    return 1;
  }
  if (/\d/.test(said + written)) {
    return 0;
  }
  const longest = Math.max(said.length, written.length);
  const comparable = Math.abs(said.length - written.length) <= longest / 3;
  const score = comparable ? 1 - distance(said, written) / (longest - 1) : 0;
  const stem = said.length >= SHORTEST_STEM && written.startsWith(said);
  return Math.max(score >= ALIKE ? score : 0, stem ? ALIKE : 0);
}
