import type { SumResult } from "../../../../schema/calls/config/game-history.ts";
import type { Random } from "../chance.ts";
import { spokenNumbers } from "../numbers/spoken-numbers.ts";
import type { Guess, Question, Ruling, Subject } from "../quiz.ts";
import { isBrief } from "../words.ts";
import { answerKey, isAmong, wasAsked } from "./answer-key.ts";
import { calculate, drawSum, inWords, levelFor, type Sum } from "./sums.ts";

const RESULTS_KEPT = 10;
const SUMS_NOT_REPEATED = 5;
const DRAWS = 20;

/** Thirteen and thirty, and so on, and Hindi's "saat" and "saath". */
function soundAlikesOf(value: number): number[] {
  const pairs = [[7, 60], ...[3, 4, 5, 6, 7, 8, 9].map((digit) => [10 + digit, 10 * digit])];
  return pairs.filter((pair) => pair.includes(value)).flat();
}

export function judgeSum(set: Sum, guess: Guess): Ruling {
  const { accepted, proven } = answerKey(set, guess);
  // Either the model or the transcriber may have misheard, so one of them is enough.
  const versions = [guess.passed, guess.heard].map(spokenNumbers);
  const offered = versions.flat();
  const answer = proven === undefined ? undefined : String(Number(proven.toFixed(2)));
  const known = { answer, asSet: proven === calculate(set) && wasAsked(set, guess.asked) };
  if (versions.some((numbers) => isAmong(numbers.at(-1), accepted))) {
    return { verdict: "right", ...known };
  }
  if (offered.length === 0 || offered.some((number) => isAmong(number, accepted))) {
    return { verdict: "unclear", ...known };
  }
  if (proven === undefined) {
    return { verdict: "unproven", ...known };
  }
  const doubtful =
    versions.some((numbers) => new Set(numbers).size > 1) ||
    offered.some((number) => soundAlikesOf(proven).includes(number));
  return { verdict: doubtful && !guess.repeated ? "unclear" : "wrong", ...known };
}

/** Sums that follow the child's age and latest results. */
export class MathQuiz implements Subject {
  readonly name = "math_game";
  readonly toolName = "check_math_answer";
  readonly noun = "sum";
  readonly rules =
    "Ask each sum as it is given to you, with the same numbers. You may tell it as a tiny story.";
  readonly askAgain = "Ask the child to say their answer again, as just one number.";
  readonly #age: number | null;
  readonly #random: Random;
  #results: SumResult[];
  #recent: string[] = [];

  constructor(age: number | null, results: SumResult[], random: Random) {
    this.#age = age;
    this.#results = results;
    this.#random = random;
  }

  isAnswer(words: string): boolean {
    return spokenNumbers(words).length > 0 || isBrief(words);
  }

  next(): Question {
    const level = levelFor(this.#age, this.#results);
    const sum = this.#freshSum(level);
    this.#recent = [...this.#recent, inWords(sum)].slice(-SUMS_NOT_REPEATED);
    return {
      id: inWords(sum),
      level,
      text: `What is ${inWords(sum)}?`,
      answer: String(calculate(sum)),
      judge: (guess) => judgeSum(sum, guess),
      attempted: (correct) => {
        this.#results = [...this.#results, { level, correct }].slice(-RESULTS_KEPT);
      },
    };
  }

  #freshSum(level: number): Sum {
    let sum = drawSum(level, this.#random);
    for (let draw = 1; draw < DRAWS && this.#recent.includes(inWords(sum)); draw++) {
      sum = drawSum(level, this.#random);
    }
    return sum;
  }
}
