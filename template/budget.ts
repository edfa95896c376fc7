import type { Value } from "./value.ts";

/** In characters, for the rendered text and for any value on the way to it. */
const MAX_SIZE = 200_000;
const MAX_VALUE_DEPTH = 8;

/** A unit is about one character read or written. */
const MAX_WORK = 5_000_000;
const STEP_COST = 25;

/** A rendering needed more work or memory than it is allowed. */
export class LimitExceeded extends Error {}

/** Call before building a value whose size is a product of its inputs. */
export function limitSize(size: number): void {
  if (size > MAX_SIZE) {
    throw new LimitExceeded(`the text grows beyond ${MAX_SIZE} characters`);
  }
}

function sizeOf(value: Value, depth: number): number {
  if (typeof value !== "object" || value === null) {
    return typeof value === "string" ? value.length : 1;
  }
  if (depth === MAX_VALUE_DEPTH) {
    throw new LimitExceeded(`lists are nested more than ${MAX_VALUE_DEPTH} deep`);
  }
  let size = 0;
  for (const item of value instanceof Map ? [...value].flat() : value) {
    size += 1 + sizeOf(item, depth + 1);
    limitSize(size);
  }
  return size;
}

/** Bounds one rendering's time and memory: every value that is computed is paid for by its size. */
export class Budget {
  /** Where the rendering is, for the fault when it is stopped. */
  line = 1;
  #work = 0;

  spend(value: Value): void {
    const size = sizeOf(value, 0);
    limitSize(size);
    this.#work += STEP_COST + size;
    if (this.#work > MAX_WORK) {
      throw new LimitExceeded("the template does too much work; use fewer or shorter loops");
    }
  }
}
