import { contentWords, FILLERS, tokensOf, wordSet, wordsOf } from "../words.ts";

const ARTICLES = wordSet("a an the your my some its it is");
const DENIALS = wordSet("not isnt");

const LONGEST_ANSWER = 6;

const IRREGULAR_PLURALS = new Map(
  Object.entries({
    teeth: "tooth",
    feet: "foot",
    mice: "mouse",
    geese: "goose",
    children: "child",
    people: "person",
    oxen: "ox",
    cacti: "cactus",
    dice: "die",
  }),
);

const PLURAL_ENDINGS: [RegExp, string][] = [
  [/(?<=..[^s])s$/, ""],
  [/(?<=[sxzo]|[cs]h)es$/, ""],
  [/ies$/, "y"],
  [/ves$/, "f"],
  [/ves$/, "fe"],
  [/men$/, "man"],
];

/** The word and all that it may be the plural of. */
function formsOf(word: string): string[] {
  const singulars = PLURAL_ENDINGS.map(([ending, singular]) => word.replace(ending, singular));
  return [word, IRREGULAR_PLURALS.get(word) ?? word, ...singulars];
}

function sameWord(one: string, other: string): boolean {
  const others = formsOf(other);
  return formsOf(one).some((form) => others.includes(form));
}

/** An answer without its "it is a". */
function coreOf(answer: string): string[] {
  const words = wordsOf(answer);
  const start = words.findIndex((word) => !ARTICLES.has(word));
  return start === -1 ? words.slice(-1) : words.slice(start);
}

export function sameAnswer(one: string, other: string): boolean {
  return sameWord(coreOf(one).join(""), coreOf(other).join(""));
}

/** Whether the guess names the answer in whole words. Spaces do not count: "rain bow" will do. */
export function namesAnswer(guess: string, answer: string): boolean {
  const core = coreOf(answer).slice(0, LONGEST_ANSWER);
  const wanted = new Set(formsOf(core.join("")));
  const tokens = tokensOf(guess);
  const lengths = Array.from({ length: core.length + 1 }, (_, index) => index + 1);
  const startsAt = (at: number): boolean =>
    lengths.some((length) =>
      formsOf(tokens.slice(at, at + length).join("")).some((form) => wanted.has(form)),
    );
  return tokens.some((_, at) => startsAt(at) && !isDenied(tokens, at));
}

/** "Bear" for "a teddy bear". "Polar bear" is another animal. */
export function namesMainWord(guess: string, answer: string): boolean {
  const [word, ...more] = wordsOf(guess).filter((each) => !FILLERS.has(each));
  const main = contentWords(answer).at(-1);
  return word !== undefined && main !== undefined && more.length === 0 && sameWord(word, main);
}

function isDenied(tokens: string[], at: number): boolean {
  const before = tokens.slice(0, at).findLast((token) => !["a", "an", "the"].includes(token));
  return DENIALS.has(before ?? "");
}
