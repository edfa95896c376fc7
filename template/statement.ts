import { limitSize } from "./budget.ts";
import { compileExpression } from "./expression.ts";
import { type Place, refuse, type Scope } from "./scope.ts";
import type { Assignment, Expression, Loop, Statement } from "./syntax.ts";
import { isTruthy, itemsOf, textOf, type Value } from "./value.ts";

/** A compiled statement, which gives its text in a scope. */
export type Render = (scope: Scope) => string;

export const LOOP_FIELDS = Object.keys(loopFacts(0, 1));

function loopFacts(at: number, length: number): Record<string, Value> {
  return {
    index: at + 1,
    index0: at,
    revindex: length - at,
    revindex0: length - at - 1,
    first: at === 0,
    last: at === length - 1,
    length,
  };
}

export function compileStatement(node: Statement | null, place: Place): Render {
  switch (node?.typename) {
    case undefined:
      return () => "";
    case "Root":
    case "NodeList": {
      const parts = node.children.map((child) => compileStatement(child, place));
      return (scope) => concatenate(parts, (part) => part(scope));
    }
    case "Output": {
      const value = compileExpression(node.children[0], place);
      return (scope) => textOf(value(scope));
    }
    case "If": {
      const condition = compileExpression(node.cond, place);
      const [yes, no] = [compileStatement(node.body, place), compileStatement(node.else_, place)];
      return (scope) => (isTruthy(condition(scope)) ? yes(scope) : no(scope));
    }
    case "For":
      return compileLoop(node, place);
    case "Set":
      return compileAssignment(node, place);
  }
}

function concatenate<Item>(items: Item[], render: (item: Item, at: number) => string): string {
  let text = "";
  for (const [at, item] of items.entries()) {
    text += render(item, at);
    limitSize(text.length);
  }
  return text;
}

function inner(place: Place): Place {
  return { ...place, names: new Set(place.names) };
}

/** Declares names. Several share out the items of the value, as in `for key, value in ...`. */
function declare(targets: Expression[], place: Place): (scope: Scope, value: Value) => void {
  const names = targets.map((target) => {
    if (target.typename !== "Symbol") {
      refuse(place, target, "only a plain name can be given a value");
      return "";
    }
    place.names.add(target.value);
    return target.value;
  });
  return (scope, value) => {
    const values = names.length === 1 ? [value] : itemsOf(value);
    for (const [at, name] of names.entries()) {
      scope.budget.spend(name);
      scope.set(name, values[at]);
    }
  };
}

function compileLoop(node: Loop, place: Place): Render {
  // The parser reads `for item in list if condition` as a loop over an inline `if`.
  const filtered = node.arr.typename === "InlineIf" && !node.arr.else_ ? node.arr : undefined;
  const list = compileExpression(filtered?.body ?? node.arr, place);
  const inside = inner(place);
  const assign = declare(node.name.typename === "Array" ? node.name.children : [node.name], inside);
  const keep = filtered && compileExpression(filtered.cond, inside);
  inside.names.add("loop");
  const body = compileStatement(node.body, inside);
  const otherwise = compileStatement(node.else_, inner(place));

  return (scope) => {
    const turnFor = (item: Value): Scope => {
      const turn = scope.inner();
      assign(turn, item);
      return turn;
    };
    const items = itemsOf(list(scope)).filter((item) => !keep || isTruthy(keep(turnFor(item))));
    if (items.length === 0) {
      return otherwise(scope.inner());
    }
    return concatenate(items, (item, at) => {
      const turn = turnFor(item);
      const loop = new Map(Object.entries(loopFacts(at, items.length)));
      scope.budget.spend(loop);
      turn.set("loop", loop);
      return body(turn);
    });
  };
}

function compileAssignment(node: Assignment, place: Place): Render {
  const value = node.value
    ? compileExpression(node.value, place)
    : compileStatement(node.body.body, inner(place));
  const assign = declare(node.targets, place);
  return (scope) => {
    assign(scope, value(scope.inner()));
    return "";
  };
}
