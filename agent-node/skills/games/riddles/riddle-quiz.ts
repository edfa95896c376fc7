import { pick, type Random } from "../chance.ts";
import type { Guess, Question, Ruling, Subject } from "../quiz.ts";
import { contentWords, isBrief } from "../words.ts";
import { namesAnswer, namesMainWord, sameAnswer } from "./matching.ts";
import { RIDDLES, type Riddle } from "./riddles.ts";

const TRICKY_FROM_AGE = 7;
/** The share of a riddle's words that shows it was told, allowing for a little retelling. */
const TOLD_SHARE = 0.7;
const MOST_CLAIMS = 5;

function answersOf({ answer, others }: Riddle): string[] {
  return [answer, ...others];
}

function wasTold(riddle: Riddle, line: string): boolean {
  const said = new Set(contentWords(line));
  const words = contentWords(riddle.text);
  return words.filter((word) => said.has(word)).length >= words.length * TOLD_SHARE;
}

/** A riddle of the model's own is judged by the model's answer: there is no other. */
export function judgeRiddle(set: Riddle, guess: Guess): Ruling {
  const claims = guess.expected
    .split(/[,/;()]|\bor\b/)
    .filter((claim) => /[\p{L}\p{N}]/u.test(claim))
    .slice(0, MOST_CLAIMS);
  const isClaimed = (riddle: Riddle): boolean =>
    answersOf(riddle).some((answer) => claims.some((claim) => sameAnswer(claim, answer)));
  const asSet = wasTold(set, guess.asked.at(-1) ?? "") || isClaimed(set);
  const ownAnswers = asSet ? [] : claims;
  // The child may still be answering the set riddle, after a hint or some talk.
  const isOpen = (riddle: Riddle): boolean =>
    riddle === set && guess.asked.some((line) => wasTold(set, line));
  const known = asSet ? [set] : RIDDLES.filter((riddle) => isClaimed(riddle) || isOpen(riddle));
  const accepted = [...ownAnswers, ...known.flatMap(answersOf)];
  const answer = asSet ? set.answer : claims[0]?.trim();
  const versions = [guess.passed, guess.heard];
  const isRight = (version: string): boolean =>
    accepted.some((each) => namesAnswer(version, each)) ||
    ownAnswers.some((each) => namesMainWord(version, each));
  if (versions.some(isRight)) {
    return { verdict: "right", answer, asSet };
  }
  if (versions.flatMap(contentWords).length === 0) {
    return { verdict: "unclear", answer, asSet };
  }
  return { verdict: answer === undefined ? "unproven" : "wrong", answer, asSet };
}

/** Riddles for the child's age, with those not yet told first. */
export class RiddleQuiz implements Subject {
  readonly name = "riddle_game";
  readonly toolName = "check_riddle_answer";
  readonly noun = "riddle";
  readonly rules =
    "Tell each riddle as it is given to you. If you were told above to use riddles of your own, tell those instead.";
  readonly askAgain = "Tell the riddle again with one more clue, and ask for a guess.";
  readonly #riddles: Riddle[];
  readonly #random: Random;
  /** Oldest first. */
  #told: string[];

  constructor(age: number | null, told: string[], random: Random) {
    const level = age !== null && age >= TRICKY_FROM_AGE ? 2 : 1;
    this.#riddles = RIDDLES.filter((riddle) => riddle.level <= level);
    this.#told = told;
    this.#random = random;
  }

  isAnswer(words: string, { answer }: Question): boolean {
    return isBrief(words) || namesAnswer(words, answer);
  }

  next(): Question {
    const riddle = pick(this.#freshest(), this.#random);
    const { answer, text, level } = riddle;
    this.#told = [...this.#told.filter((each) => each !== answer), answer];
    return { id: answer, level, text, answer, judge: (guess) => judgeRiddle(riddle, guess) };
  }

  /** The hardest of those not yet told, or else the one told longest ago. */
  #freshest(): Riddle[] {
    const toldAt = ({ answer }: Riddle): number => this.#told.lastIndexOf(answer);
    const earliest = Math.min(...this.#riddles.map(toldAt));
    const fresh = this.#riddles.filter((riddle) => toldAt(riddle) === earliest);
    const hardest = Math.max(...fresh.map(({ level }) => level));
    return fresh.filter(({ level }) => level === hardest);
  }
}
