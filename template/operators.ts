import { limitSize } from "./budget.ts";
import type { Operator } from "./syntax.ts";
import { isEqual, itemsOf, numberOf, order, textOf, type Value } from "./value.ts";

type Operation = (left: Value, right: Value) => Value;

/** Where Python would raise, as for a missing age or a division by zero, the result is undefined. */
function onNumbers(operate: (left: number, right: number) => number): Operation {
  return (left, right) => {
    const result = operate(numberOf(left) ?? Number.NaN, numberOf(right) ?? Number.NaN);
    return Number.isSafeInteger(result) ? result : undefined;
  };
}

function add(left: Value, right: Value): Value {
  if (Array.isArray(left) && Array.isArray(right)) {
    return [...left, ...right];
  }
  return typeof left === "string" || typeof right === "string"
    ? textOf(left) + textOf(right)
    : onNumbers((first, second) => first + second)(left, right);
}

function multiply(left: Value, right: Value): Value {
  const [text, times] = typeof right === "string" ? [right, left] : [left, right];
  if (typeof text !== "string") {
    return onNumbers((first, second) => first * second)(left, right);
  }
  const count = Math.max(0, numberOf(times) ?? 0);
  limitSize(text.length * count);
  return text.repeat(count);
}

export const ARITHMETIC: Record<Operator, Operation> = {
  "+": add,
  "*": multiply,
  "-": onNumbers((left, right) => left - right),
  "//": onNumbers((left, right) => Math.floor(left / right)),
  "%": onNumbers((left, right) => left - right * Math.floor(left / right)),
  "~": (left, right) => textOf(left) + textOf(right),
};

export const COMPARISONS = new Map<string, (left: Value, right: Value) => boolean>([
  ["==", isEqual],
  ["!=", (left, right) => !isEqual(left, right)],
  ["<", (left, right) => order(left, right) < 0],
  ["<=", (left, right) => order(left, right) <= 0],
  [">", (left, right) => order(left, right) > 0],
  [">=", (left, right) => order(left, right) >= 0],
]);

export function isIn(part: Value, whole: Value): boolean {
  return typeof whole === "string"
    ? typeof part === "string" && whole.includes(part)
    : itemsOf(whole).some((item) => isEqual(item, part));
}
