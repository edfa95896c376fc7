import type { SumResult } from "../../../../schema/calls/config/game-history.ts";
import { between, pick, type Random } from "../chance.ts";
import type { Operator } from "../numbers/terms.ts";

/** Two numbers and what to do with them. */
export interface Sum {
  left: number;
  operator: Operator;
  right: number;
}

const OPERATOR_WORDS: Record<Operator, string> = {
  "+": "plus",
  "−": "minus",
  "×": "times",
  "÷": "divided by",
};

/** An operator, and the range of the two numbers that are added or multiplied. */
type Kind = [Operator, number, number];

const LEVELS: Kind[][] = [
  [["+", 1, 3]],
  [
    ["+", 1, 5],
    ["−", 1, 3],
  ],
  [
    ["+", 2, 9],
    ["−", 1, 5],
  ],
  [
    ["+", 5, 15],
    ["−", 3, 10],
    ["×", 2, 4],
  ],
  [
    ["+", 10, 30],
    ["−", 5, 25],
    ["×", 2, 6],
  ],
  [
    ["+", 15, 50],
    ["−", 10, 40],
    ["×", 3, 9],
    ["÷", 2, 6],
  ],
  [
    ["−", 15, 50],
    ["×", 4, 10],
    ["÷", 3, 10],
  ],
  [
    ["+", 40, 150],
    ["−", 25, 100],
    ["×", 6, 12],
    ["÷", 6, 12],
  ],
];

const USUAL_AGE = 6;
const AGE_AT_LEVEL_ZERO = 3;
const FARTHEST_FROM_AGE = 2;
const RIGHT_TO_RISE = 3;
const WRONG_TO_FALL = 2;

export function calculate({ left, operator, right }: Sum): number {
  return { "+": left + right, "−": left - right, "×": left * right, "÷": left / right }[operator];
}

export function inWords({ left, operator, right }: Sum): string {
  return `${left} ${OPERATOR_WORDS[operator]} ${right}`;
}

function clamp(value: number, lowest: number, highest: number): number {
  return Math.min(Math.max(value, lowest), highest);
}

/** Starts from the age, and moves a step at a time with the results, which come oldest first. */
export function levelFor(age: number | null, results: SumResult[]): number {
  const usual = clamp((age ?? USUAL_AGE) - AGE_AT_LEVEL_ZERO, 1, LEVELS.length);
  const current = results.at(-1)?.level ?? usual;
  const run = (length: number, correct: boolean): boolean =>
    results.slice(-length).filter((each) => each.level === current && each.correct === correct)
      .length === length;
  const level = current + Number(run(RIGHT_TO_RISE, true)) - Number(run(WRONG_TO_FALL, false));
  const nearAge = clamp(level, usual - FARTHEST_FROM_AGE, usual + FARTHEST_FROM_AGE);
  return clamp(nearAge, 1, LEVELS.length);
}

/** Taking away and dividing undo an addition or a product, so every answer is a counting number. */
export function drawSum(level: number, random: Random): Sum {
  const [operator, lowest, highest] = pick(LEVELS[level - 1] ?? [], random);
  const one = between(lowest, highest, random);
  const right = between(lowest, highest, random);
  return {
    left: { "+": one, "−": one + right, "×": one, "÷": one * right }[operator],
    operator,
    right,
  };
}
