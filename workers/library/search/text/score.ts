import { likeness } from "./likeness.ts";
import type { Word } from "./words.ts";

/** Speech has no spaces, so "cinder ella" and "a b c" may each be one word of a title. */
const LONGEST_JOIN = 3;
const JOINED_ALIKE = 0.85;
const FILLER_WEIGHT = 0.5;

/** How much of what was said a name must explain. */
const ENOUGH_SAID = 0.6;
/** Less will do when most of a name of several words is there, as when a child sings on. */
const MOST_OF_NAME = 0.8;
const SHORTEST_QUOTE = 3;

interface Span {
  sound: string;
  start: number;
  end: number;
  filler: boolean;
}

function spansOf(words: Word[]): Span[] {
  return words.flatMap((_word, start) =>
    words.slice(start, start + LONGEST_JOIN).map((_last, extra) => {
      const end = start + extra + 1;
      const run = words.slice(start, end);
      const joined = run.map((word) => word.sound).join("");
      const sound = joined.replace(/([a-z])\1+/g, "$1");
      return { sound, start, end, filler: run.every((word) => word.filler) };
    }),
  );
}

function spanLikeness(said: Span, written: Span): number {
  const [saidWords, writtenWords] = [said.end - said.start, written.end - written.start];
  if (saidWords > 1 && writtenWords > 1) {
    return 0;
  }
  if (said.filler) {
    return Number(said.sound === written.sound);
  }
  const score = likeness(said.sound, written.sound);
  return saidWords + writtenWords > 2 && score < JOINED_ALIKE ? 0 : score;
}

/** For each word on either side, how well the other side matches it. */
function align(said: Word[], name: Word[]): { heard: number[]; covered: number[] } {
  const heard = said.map(() => 0);
  const covered = name.map(() => 0);
  const raise = (scores: number[], { start, end }: Span, score: number): void => {
    for (let index = start; index < end; index++) {
      scores[index] = Math.max(scores[index] ?? 0, score);
    }
  };
  const writtenSpans = spansOf(name);
  for (const saidSpan of spansOf(said)) {
    for (const writtenSpan of writtenSpans) {
      const score = spanLikeness(saidSpan, writtenSpan);
      raise(heard, saidSpan, score);
      raise(covered, writtenSpan, score);
    }
  }
  return { heard, covered };
}

/** The part of the words that was matched. Long words count more, and a repeat as a filler. */
function share(words: Word[], scores: number[], fillerWeight: number): number {
  const weights = words.map(({ sound, filler }, index) => {
    const repeated = words.findIndex((word) => word.sound === sound) < index;
    return filler || repeated ? fillerWeight : Math.sqrt(sound.length);
  });
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const matched = weights.reduce((sum, weight, index) => sum + weight * (scores[index] ?? 0), 0);
  return total === 0 ? 0 : matched / total;
}

function phrase(words: Word[]): string {
  return ` ${words.map((word) => word.sound).join(" ")} `;
}

/** How surely the words mean this name, up to 1. It is 0 when they more likely mean another. */
export function scoreName(said: Word[], name: Word[]): number {
  const quoted = phrase(said).includes(phrase(name));
  if (said.every((word) => word.filler)) {
    // "Play a song" names nothing, but "You and Me" may be a title.
    return Number(quoted && (name.length > 1 || said.length === 1));
  }
  const { heard, covered } = align(said, name);
  const ofSaid = share(said, heard, 0);
  const telling = name.filter((word, index) => !word.filler && covered[index]);
  const distinct = new Set(telling.map((word) => word.sound)).size;
  const sungOn =
    (distinct > 1 && share(name, covered, 0) >= MOST_OF_NAME) ||
    (distinct > 0 && quoted && name.length >= SHORTEST_QUOTE);
  const ofName = share(name, covered, FILLER_WEIGHT);
  return ofSaid >= ENOUGH_SAID || sungOn ? 0.6 * ofSaid + 0.4 * ofName : 0;
}
