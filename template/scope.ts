import type { Budget } from "./budget.ts";
import type { TemplateFault } from "./fault.ts";
import type { Value } from "./value.ts";

/** What the compiler knows at one place in a template. */
export interface Place {
  names: Set<string>;
  /** What may follow a dot: the fields of the variables, and of records written so far. */
  fields: Set<string>;
  faults: TemplateFault[];
  /** How many expressions enclose this one. */
  depth: number;
}

/** The variables at one point of a rendering. What a loop sets ends with its turn. */
export class Scope {
  readonly budget: Budget;
  readonly #values: Map<string, Value>;
  readonly #outer: Scope | undefined;

  constructor(budget: Budget, values: Map<string, Value>, outer?: Scope) {
    this.budget = budget;
    this.#values = values;
    this.#outer = outer;
  }

  get(name: string): Value {
    return this.#values.has(name) ? this.#values.get(name) : this.#outer?.get(name);
  }

  set(name: string, value: Value): void {
    this.#values.set(name, value);
  }

  inner(): Scope {
    return new Scope(this.budget, new Map(), this);
  }
}

/** A compiled expression, which gives its value in a scope. */
export type Evaluate = (scope: Scope) => Value;

/** Notes a fault, and stands in for the node so that the faults after it are found too. */
export function refuse(place: Place, node: { lineno: number }, cause: string): () => undefined {
  place.faults.push({ line: node.lineno + 1, cause });
  return () => undefined;
}
