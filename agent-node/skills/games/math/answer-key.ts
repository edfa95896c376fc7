import { spokenNumbers } from "../numbers/spoken-numbers.ts";
import type { Guess } from "../quiz.ts";
import { type Asked, readAsked } from "./asked.ts";
import { calculate, type Sum } from "./sums.ts";

const TOLERANCE = 0.01 + 1e-9;
/** A story's own numbers are its last. Those before are more likely a score. */
const STORY_NUMBERS = 4;

/** What counts as right for the sum that the toy really asked. */
export interface AnswerKey {
  /** Every answer that may be right. */
  accepted: number[];
  /** The answer, if the host could work it out. Without it nothing may be called wrong. */
  proven: number | undefined;
}

export function isAmong(value: number | undefined, others: number[]): boolean {
  return value !== undefined && others.some((other) => Math.abs(other - value) <= TOLERANCE);
}

/** On a second try the first try's key stands, since a hint does not change the question. */
export function answerKey(set: Sum, { asked, askedBefore, expected }: Guess): AnswerKey {
  const earlier = askedBefore && keyFor(set, askedBefore, expected);
  if (earlier?.proven === undefined) {
    return keyFor(set, asked, expected);
  }
  const hinted = asked.flatMap((line) => readAsked(line).values);
  return { accepted: [...earlier.accepted, ...hinted], proven: earlier.proven };
}

/** Whether the toy spoke the set sum's own numbers. */
export function wasAsked(set: Sum, toyLines: string[]): boolean {
  return toyLines.some((line) => mentions(readAsked(line), set));
}

/**
 * What the right answer is, given the sum that was set, what the toy has said since, and the answer
 * that the model claims. The toy's words come first, since they are what the child heard.
 */
function keyFor(set: Sum, toyLines: string[], modelClaim: string): AnswerKey {
  const lines = toyLines.map(readAsked);
  // A hint may ask a smaller sum on the way, and the child may answer either.
  const spoken = lines.flatMap(({ values }) => values);
  const latest = lines.at(-1);
  if (latest?.plain && latest.values.length > 0) {
    return { accepted: spoken, proven: latest.values[0] };
  }
  const claim = readAsked(modelClaim).values[0] ?? spokenNumbers(modelClaim).at(-1);
  const story = lines.findLast(({ numbers }) => numbers.length >= 2);
  const setWasAsked = !story || lines.some((line) => mentions(line, set));
  const known = setWasAsked ? [...spoken, calculate(set)] : spoken;
  if (claim === undefined) {
    return { accepted: known, proven: story && retells(story, set) ? calculate(set) : undefined };
  }
  if (isAmong(claim, [...known, ...resultsOf(story?.numbers ?? [])])) {
    return { accepted: [...known, claim], proven: claim };
  }
  return latest && retells(latest, set)
    ? { accepted: known, proven: calculate(set) }
    : { accepted: [...known, claim], proven: undefined };
}

function mentions({ numbers }: Asked, { left, right }: Sum): boolean {
  return numbers.includes(left) && numbers.includes(right);
}

/** Whether the line is the set sum told as a story, with nothing added. */
function retells(line: Asked, set: Sum): boolean {
  return line.numbers.length === 2 && !line.twisted && mentions(line, set);
}

/** All that can be made by working through the last two or more of these numbers. */
function resultsOf(numbers: number[]): number[] {
  const last = numbers.slice(-STORY_NUMBERS);
  return last
    .slice(0, -1)
    .flatMap((first, at) =>
      last
        .slice(at + 1)
        .reduce(
          (totals, next) =>
            totals.flatMap((total) => [
              total + next,
              Math.abs(total - next),
              total * next,
              total / next,
              next / total,
            ]),
          [first],
        ),
    );
}
