import { limitSize } from "./budget.ts";
import { ARITHMETIC } from "./operators.ts";
import {
  isTruthy,
  itemsOf,
  literalOf,
  lookUp,
  numberOf,
  order,
  textOf,
  type Value,
} from "./value.ts";

/** A filter, test or method. Its parameters carry Jinja2's names, for use as keywords. */
export interface TemplateFunction {
  parameters: string[];
  apply(target: Value, ...values: Value[]): Value;
}

function define(apply: TemplateFunction["apply"], ...parameters: string[]): TemplateFunction {
  return { apply, parameters };
}

function table(functions: Record<string, TemplateFunction>): Map<string, TemplateFunction> {
  return new Map(Object.entries(functions));
}

function capitalized(text: string): string {
  const [first = ""] = text;
  return first.toUpperCase() + text.slice(first.length).toLowerCase();
}

function joined(items: Value[], separator: Value): string {
  const glue = textOf(separator);
  limitSize(items.length * glue.length);
  return items.map(textOf).join(glue);
}

function pluck(list: Value, attribute: Value): Value[] {
  return itemsOf(list).map((item) => (attribute === undefined ? item : lookUp(item, attribute)));
}

function replaced(target: Value, old: Value, replacement: Value): string {
  const [text, part] = [textOf(target), textOf(old)];
  return joined(part === "" ? ["", ...text, ""] : text.split(part), replacement);
}

function split(target: Value, separator: Value): Value[] {
  const text = textOf(target);
  return typeof separator === "string" ? text.split(separator) : (text.match(/\S+/g) ?? []);
}

function wholeNumber(value: Value, fallback: Value = 0): Value {
  const written = typeof value === "string" && /^[+-]?\d{1,15}(\.\d*)?$/.test(value.trim());
  return written ? Math.trunc(Number(value)) : (numberOf(value) ?? fallback);
}

function folded(value: Value): Value {
  return typeof value === "string" ? value.toLowerCase() : value;
}

function sorted(list: Value, reverse: Value): Value[] {
  const direction = isTruthy(reverse) ? -1 : 1;
  return itemsOf(list)
    .map((item) => ({ item, key: folded(item) }))
    .sort((first, second) => direction * order(first.key, second.key))
    .map(({ item }) => item);
}

function unique(list: Value): Value[] {
  const alike = Map.groupBy(itemsOf(list), (item) => literalOf(numberOf(item) ?? folded(item)));
  return [...alike.values()].map(([first]) => first);
}

function reversed(value: Value): Value {
  const items = itemsOf(value).reverse();
  return typeof value === "object" ? items : items.join("");
}

function orDefault(value: Value, fallback: Value, whenFalse?: Value): Value {
  return value === undefined || (isTruthy(whenFalse) && !isTruthy(value)) ? fallback : value;
}

const upper = define((text) => textOf(text).toUpperCase());
const lower = define((text) => textOf(text).toLowerCase());
const capitalize = define((text) => capitalized(textOf(text)));
const trim = define((text) => textOf(text).trim());
const replace = define(replaced, "old", "new");
const length = define((value) => itemsOf(value).length);
const defaulted = define(orDefault, "default_value", "boolean");

export const FILTERS = table({
  abs: define((value) => Math.abs(numberOf(value) ?? 0)),
  capitalize,
  count: length,
  d: defaulted,
  default: defaulted,
  first: define((list) => lookUp(itemsOf(list), 0)),
  int: define(wholeNumber, "default"),
  join: define((list, glue, attribute) => joined(pluck(list, attribute), glue), "d", "attribute"),
  last: define((list) => lookUp(itemsOf(list), -1)),
  length,
  list: define(itemsOf),
  lower,
  // Jinja2's first place is for the name of a filter, which is not offered here.
  map: define((list, _filter, attribute) => pluck(list, attribute), "", "attribute"),
  replace,
  reverse: define(reversed),
  safe: define(textOf),
  sort: define(sorted, "reverse"),
  string: define(textOf),
  title: define((text) => textOf(text).replace(/[^-\s({[<]+/g, capitalized)),
  trim,
  unique: define(unique),
  upper,
});

export const TESTS = table({
  defined: define((value) => value !== undefined),
  divisibleby: define((value, divisor) => ARITHMETIC["%"](value, divisor) === 0, "num"),
  even: define((value) => ARITHMETIC["%"](value, 2) === 0),
  false: define((value) => value === false),
  iterable: define((value) => value !== null && numberOf(value) === undefined),
  mapping: define((value) => value instanceof Map),
  none: define((value) => value === null),
  number: define((value) => numberOf(value) !== undefined),
  odd: define((value) => ARITHMETIC["%"](value, 2) === 1),
  string: define((value) => typeof value === "string"),
  true: define((value) => value === true),
  undefined: define((value) => value === undefined),
});

export const METHODS = table({
  capitalize,
  endswith: define((text, end) => textOf(text).endsWith(textOf(end)), "suffix"),
  get: define(
    (record, key, other = null) => orDefault(lookUp(record, key), other),
    "key",
    "default",
  ),
  items: define((record) => (record instanceof Map ? [...record] : [])),
  join: define((glue, list) => joined(itemsOf(list), glue), "iterable"),
  lower,
  replace,
  split: define(split, "sep"),
  startswith: define((text, start) => textOf(text).startsWith(textOf(start)), "prefix"),
  strip: trim,
  title: define((text) => textOf(text).replace(/[\p{L}\p{M}]+/gu, capitalized)),
  upper,
});
