import { distance } from "fastest-levenshtein";
import { sum } from "../statistics.ts";

const DIGITS = "zero one two three four five six seven eight nine".split(" ");

/** The recordings' texts spell their digits out, one by one. */
function wordsOf(text: string): string[] {
  const spelt = text.toLowerCase().replace(/\d/g, (digit) => ` ${DIGITS[Number(digit)]} `);
  return spelt.replace(/['’]/g, "").match(/[\p{L}\p{M}]+/gu) ?? [];
}

/** Words wrong, missing or added, for each hundred that were said. */
export function wordErrors(pairs: { said: string; heard: string }[]): number {
  const errors = pairs.map(({ said, heard }) => {
    const known = [...wordsOf(said), ...wordsOf(heard)];
    const letters = (text: string): string =>
      String.fromCharCode(...wordsOf(text).map((word) => known.indexOf(word)));
    return distance(letters(said), letters(heard));
  });
  return (100 * sum(errors)) / sum(pairs.map(({ said }) => wordsOf(said).length));
}
