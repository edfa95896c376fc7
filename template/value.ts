/**
 * All that a template can touch. Records are Maps, so no lookup can reach a prototype.
 * `undefined` is Jinja2's Undefined and `null` is None. Numbers are whole.
 */
export type Value = undefined | null | boolean | number | string | Value[] | Map<Value, Value>;

/** A list that prints as "a, b", so that a prompt may treat it as a list or as text. */
export class ReadableList extends Array<Value> {}

export function isTruthy(value: Value): boolean {
  return typeof value === "object" ? itemsOf(value).length > 0 : Boolean(value);
}

/** What a loop goes through: a list's items, a text's characters or a record's keys. */
export function itemsOf(value: Value): Value[] {
  if (value instanceof Map) {
    return [...value.keys()];
  }
  return typeof value === "string" || Array.isArray(value) ? [...value] : [];
}

/** Python counts True as 1. */
export function numberOf(value: Value): number | undefined {
  return typeof value === "number" || typeof value === "boolean" ? Number(value) : undefined;
}

/** As Python's `str` writes it. */
export function textOf(value: Value): string {
  if (value instanceof ReadableList) {
    return value.join(", ");
  }
  return typeof value === "string" || value === undefined ? (value ?? "") : literalOf(value);
}

/** As Python's `repr` writes it. */
export function literalOf(value: Value): string {
  if (Array.isArray(value)) {
    return `[${value.map(literalOf).join(", ")}]`;
  }
  if (value instanceof Map) {
    return `{${[...value].map((entry) => entry.map(literalOf).join(": ")).join(", ")}}`;
  }
  switch (typeof value) {
    case "string":
      return quoted(value);
    case "number":
      return String(value);
    case "boolean":
      return value ? "True" : "False";
    default:
      return value === null ? "None" : "Undefined";
  }
}

function quoted(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"');
  return text.includes("'") && !text.includes('"')
    ? `"${escaped}"`
    : `'${escaped.replaceAll("'", "\\'")}'`;
}

export function isEqual(left: Value, right: Value): boolean {
  if (Array.isArray(left) && Array.isArray(right)) {
    return left.length === right.length && left.every((item, at) => isEqual(item, right[at]));
  }
  if (left instanceof Map && right instanceof Map) {
    return left.size === right.size && [...left].every(([key, it]) => isEqual(it, right.get(key)));
  }
  return (numberOf(left) ?? left) === (numberOf(right) ?? right);
}

/** Negative, zero or positive; NaN for values that have no order, so any comparison is false. */
export function order(left: Value, right: Value): number {
  if (typeof left === "string" && typeof right === "string") {
    return Number(left > right) - Number(left < right);
  }
  if (Array.isArray(left) && Array.isArray(right)) {
    const at = left.findIndex(
      (item, index) => index < right.length && !isEqual(item, right[index]),
    );
    return at < 0 ? left.length - right.length : order(left[at], right[at]);
  }
  return (numberOf(left) ?? Number.NaN) - (numberOf(right) ?? Number.NaN);
}

export function lookUp(target: Value, key: Value): Value {
  if (target instanceof Map) {
    return target.get(key);
  }
  const index = numberOf(key);
  return index === undefined ? undefined : itemsOf(target).at(index);
}

export function sliceOf(target: Value, start: Value, end: Value): Value {
  const items = itemsOf(target).slice(numberOf(start), numberOf(end));
  return typeof target === "string" ? items.join("") : items;
}
