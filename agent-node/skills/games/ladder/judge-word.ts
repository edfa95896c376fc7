import { isUnfitWord } from "../../../safety/unfit-words.ts";
import { contentWords, HESITATIONS, wordsOf } from "../words.ts";
import type { HasWord } from "./dictionary.ts";

/** Why a word cannot go on the ladder. */
export type Fault = "unfit" | "letter" | "repeated" | "unknown";

/** A word that the child offered, and what is wrong with it, if anything. */
export interface Rung {
  word: string;
  fault: Fault | undefined;
}

/** In a longer sentence, some word would begin with the right letter by chance. */
const MOST_WORDS = 2;

/** Words that sound the same and begin differently, so a transcriber can only guess. */
const HOMOPHONES =
  `night-knight not-knot new-knew no-know nose-knows nit-knit need-knead right-write
  rap-wrap ring-wring rote-wrote our-hour hole-whole one-won ate-eight air-heir you-ewe sell-cell
  sent-cent serial-cereal sealing-ceiling cue-queue earn-urn i-eye`
    .split(/\s+/)
    .map((pair) => pair.split("-"));

export function letterAfter(chain: string[]): string {
  return chain.at(-1)?.at(-1) ?? "";
}

function isSpelt(word: string): boolean {
  return /^[a-z]{2,}$/.test(word);
}

/** "Yo yo" and "x ray" may be one word. In "T for tiger" and "it is tiger", only one counts. */
function candidatesIn(text: string, hasWord: HasWord): string[] {
  const content = contentWords(text);
  const joined = content.join("");
  if (content.length > MOST_WORDS) {
    return [];
  }
  return (isSpelt(joined) && hasWord(joined) ? [joined] : content).filter(isSpelt);
}

/** The child's word, from the model or else the transcript. Undefined if neither holds one. */
export function judgeWord(
  chain: string[],
  { passed, heard }: { passed: string; heard: string },
  hasWord: HasWord,
): Rung | undefined {
  const letter = letterAfter(chain);
  const faultOf = (word: string): Fault | undefined => {
    if (isUnfitWord(word)) {
      return "unfit";
    }
    if (!word.startsWith(letter)) {
      return "letter";
    }
    if (chain.includes(word)) {
      return "repeated";
    }
    return hasWord(word) ? undefined : "unknown";
  };
  const respell = (word: string): string =>
    HOMOPHONES.find((pair) => pair.includes(word) && !word.startsWith(letter))?.find((each) =>
      each.startsWith(letter),
    ) ?? word;
  // Passed alone, even "the" or "yes" is a word.
  const bare = wordsOf(passed).filter((word) => !HESITATIONS.has(word));
  const fromModel = bare.length === 1 ? bare : candidatesIn(passed, hasWord);
  const rungs = [...fromModel, ...candidatesIn(heard, hasWord)]
    .map(respell)
    .filter(isSpelt)
    .map((word) => ({ word, fault: faultOf(word) }));
  return (
    rungs.find(({ fault }) => fault === undefined) ??
    rungs.find(({ fault }) => fault === "unfit") ??
    rungs[0]
  );
}
