import { tokensOf, wordSet } from "../words.ts";
import { readNumber } from "./read-number.ts";

/** One of the four operations of a sum. */
export type Operator = "+" | "−" | "×" | "÷";

/** A number, or else an operator's sign, a pause or any other word. */
export type Term = number | string;

const SPOKEN_OPERATORS: [Operator, ReadonlySet<string>][] = [
  ["+", wordSet("plus add jama dhan प्लस जमा धन")],
  ["−", wordSet("minus negative subtract ghata rin माइनस घटा ऋण")],
  ["×", wordSet("times x * guna गुणा गुना")],
  ["÷", wordSet("/ bhaag बटा भाग")],
];

const PHRASES: [RegExp, string][] = [
  [/\btake[ -]?away\b/gi, "minus"],
  [/\bmultiplied by\b/gi, "times"],
  [/\bdivided? by\b/gi, "÷"],
  [/\bin a row\b/gi, "consecutively"],
];

/** The words around a number that is no quantity: "this one", "ek minute", "I am six years old". */
const BEFORE_ONE = wordSet("this that another next which last new easy easier hard good tricky");
const AFTER_ONE = wordSet(`more minute min second sec moment time knows baar bar hint
  मिनट सेकंड बार हिंट`);
const BEFORE_GIVE = wordSet("बता कर दे हिंट रहने करने सोचने जवाब");

export function isOperator(term: Term | undefined): term is Operator {
  return SPOKEN_OPERATORS.some(([sign]) => sign === term);
}

function isFigureOfSpeech(before: string, word: string, after: string): boolean {
  if (["one", "ek", "एक"].includes(word) && (BEFORE_ONE.has(before) || AFTER_ONE.has(after))) {
    return true;
  }
  const isAge = ["am", "im"].includes(before) && after === "years";
  return (word === "दो" && BEFORE_GIVE.has(before)) || isAge || after === "consecutively";
}

/** Speech as numbers, operators and other words. A minus that follows no number is a sign. */
export function termsOf(text: string): Term[] {
  const tokens = tokensOf(PHRASES.reduce((all, [phrase, word]) => all.replace(phrase, word), text));
  const terms: Term[] = [];
  for (let at = 0; at < tokens.length; ) {
    const [before = "", word = ""] = [tokens[at - 1], tokens[at]];
    const number = readNumber(tokens, at);
    if (!number || isFigureOfSpeech(before, word, tokens[number.end] ?? "")) {
      terms.push(SPOKEN_OPERATORS.find(([, words]) => words.has(word))?.[0] ?? word);
    } else if (terms.at(-1) === "−" && typeof terms.at(-2) !== "number") {
      terms.splice(-1, 1, 0 - number.value);
    } else {
      terms.push(number.value);
    }
    at = number?.end ?? at + 1;
  }
  return terms;
}
