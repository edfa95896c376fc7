import { isPause, wordSet } from "../words.ts";
import { ADJUSTMENTS, SCALES, SOUND_ALIKES, TENS, valueOfWord } from "./vocabulary.ts";

/** A number that was read from some words. */
export interface Reading {
  value: number;
  /** The index of the first token after the number. */
  end: number;
}

/** What may follow an answer in the same breath. */
const AFTERTHOUGHTS = wordSet(`i maybe right cheeko hai hain hoga honge hota hote hue na
  है हैं होगा होंगे होता होते हुए ना`);

const PLACES = [1000, 100];

export function endsThought(token: string | undefined): boolean {
  return isPause(token) || AFTERTHOUGHTS.has(token ?? "");
}

/** The longest number that begins at this token. */
export function readNumber(tokens: string[], at: number): Reading | undefined {
  const whole = readWhole(tokens, at, PLACES);
  const rest = whole && (readDecimals(tokens, whole.end) ?? readFraction(tokens, whole.end));
  return whole && rest ? { value: whole.value + rest.value, end: rest.end } : whole;
}

function readWhole(tokens: string[], at: number, [place, ...lower]: number[]): Reading | undefined {
  if (place === undefined) {
    return readSmall(tokens, at);
  }
  const count = readWhole(tokens, at, lower);
  const placeAt = count?.end ?? at;
  if (SCALES.get(tokens[placeAt] ?? "") !== place) {
    return count;
  }
  const restAt = placeAt + (tokens[placeAt + 1] === "and" ? 2 : 1);
  const rest = readWhole(tokens, restAt, lower);
  const value = (count?.value ?? 1) * place;
  return rest && rest.value >= 1 && rest.value < place
    ? { value: value + rest.value, end: rest.end }
    : { value, end: placeAt + 1 };
}

function readSmall(tokens: string[], at: number): Reading | undefined {
  const [word = "", next = ""] = tokens.slice(at, at + 2);
  const adjustment = ADJUSTMENTS.get(word);
  const following = valueOfWord(next) ?? SOUND_ALIKES.get(next);
  if (adjustment !== undefined && following !== undefined) {
    return { value: following + adjustment, end: at + 2 };
  }
  const value = valueOfWord(word) ?? (SCALES.has(next) ? SOUND_ALIKES.get(word) : undefined);
  if (value === undefined) {
    return undefined;
  }
  if (next === "half" && value === 1) {
    return { value: 0.5, end: at + 2 };
  }
  if (/^quarters?$/.test(next)) {
    return { value: value / 4, end: at + 2 };
  }
  const units = TENS.has(word) ? digitAt(tokens, at + 1) : undefined;
  return units ? { value: value + units, end: at + 2 } : { value, end: at + 1 };
}

/** "Twenty to" is 22, but not in "twenty to thirty". */
function digitAt(tokens: string[], at: number): number | undefined {
  const word = tokens[at] ?? "";
  const misheard = endsThought(tokens[at + 1]) ? SOUND_ALIKES.get(word) : undefined;
  const value = valueOfWord(word) ?? misheard;
  return value !== undefined && Number.isInteger(value) && value < 10 ? value : undefined;
}

function readDecimals(tokens: string[], at: number): Reading | undefined {
  if (!["point", "dashamlav", "दशमलव", "पॉइंट"].includes(tokens[at] ?? "")) {
    return undefined;
  }
  let digits = "";
  let end = at + 1;
  for (let part = readSmall(tokens, end); part; part = readSmall(tokens, end)) {
    digits += Math.trunc(part.value);
    end = part.end;
  }
  return digits === "" ? undefined : { value: Number.parseFloat(`0.${digits}`), end };
}

/** The end of "two and a half", or of "2 1/2". */
function readFraction(tokens: string[], at: number): Reading | undefined {
  const joined = tokens[at] === "and";
  if (!joined && !/^\d\/\d$/.test(tokens[at] ?? "")) {
    return undefined;
  }
  const start = joined ? at + (tokens[at + 1] === "a" ? 2 : 1) : at;
  const fraction = readSmall(tokens, start);
  return fraction && fraction.value > 0 && fraction.value < 1 ? fraction : undefined;
}
