import { isOperator, type Operator, type Term, termsOf } from "../numbers/terms.ts";
import { wordSet } from "../words.ts";
import { calculate } from "./sums.ts";

/** What can be made out of one thing that the toy said. */
export interface Asked {
  /** The value of its last open sum. "2 plus 3 times 4" has two, as speech has no brackets. */
  values: number[];
  /** Whether that sum is the whole question. */
  plain: boolean;
  /** Every number in it, but for those of sums that it gave the answer to. */
  numbers: number[];
  /** Whether it does something to its numbers that no operator shows, such as doubling. */
  twisted: boolean;
}

interface Span {
  start: number;
  end: number;
}

const TWISTS = wordSet(`double doubled twice triple halve halved squared square root percent round
  rounded remainder dozen pair pairs each digits dugna दुगना दोगुना`);
const STORY_WORDS = wordSet("many more less fewer than left then before after");
const EQUALS = wordSet("is was = equals equal to makes make gives hota hote hai hain होता होते है हैं");

export function readAsked(line: string): Asked {
  const terms = withoutStatedSums(termsOf(line).map(hindiTwo));
  const numbers = terms.filter((term) => typeof term === "number");
  const twisted = terms.some((term) => TWISTS.has(`${term}`));
  const sum = sumsIn(terms).at(-1);
  if (!sum) {
    return { values: [], plain: false, numbers, twisted };
  }
  const before = terms.slice(terms.lastIndexOf(".", sum.start) + 1, sum.start);
  const plain = !twisted && ![...before, ...terms.slice(sum.end)].some(addsToQuestion);
  return { values: valuesOf(terms.slice(sum.start, sum.end)), plain, numbers, twisted };
}

function addsToQuestion(term: Term): boolean {
  return typeof term === "number" || isOperator(term) || STORY_WORDS.has(term);
}

/** Romanized, 2 is spelt like the English verb. */
function hindiTwo(term: Term, at: number, terms: Term[]): Term {
  const joins = (other: Term | undefined): boolean => isOperator(other) || other === "aur";
  return term === "do" && (joins(terms[at - 1]) || joins(terms[at + 1])) ? 2 : term;
}

function sumsIn(terms: Term[]): Span[] {
  const shape = terms.map((term) =>
    typeof term === "number" ? "n" : isOperator(term) ? "o" : " ",
  );
  return [...shape.join("").matchAll(/n(on)+/g)].map(({ index, 0: match }) => ({
    start: index,
    end: index + match.length,
  }));
}

/** "Three plus four is seven" is the last question's answer, or a hint. It asks nothing. */
function withoutStatedSums(terms: Term[]): Term[] {
  return sumsIn(terms).reduceRight((rest, { start, end }) => {
    const result = rest.findIndex((term, at) => at >= end && !EQUALS.has(`${term}`));
    return typeof rest[result] === "number" ? rest.toSpliced(start, result - start + 1) : rest;
  }, terms);
}

function valuesOf(sum: Term[]): number[] {
  const byPrecedence = work(work(sum, ["×", "÷"]), ["+", "−"]);
  const inOrder = work(sum, ["+", "−", "×", "÷"]);
  return [...new Set([...byPrecedence, ...inOrder].map(Number))].filter(Number.isFinite);
}

/** Carries out these operators from left to right, and leaves the others. */
function work(sum: Term[], operators: Operator[]): Term[] {
  const done: Term[] = [];
  for (const right of sum) {
    const [left, operator] = done.slice(-2);
    const due = isOperator(operator) && operators.includes(operator);
    if (due && typeof left === "number" && typeof right === "number") {
      done.splice(-2, 2, calculate({ left, operator, right }));
    } else {
      done.push(right);
    }
  }
  return done;
}
