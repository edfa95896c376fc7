import { FILTERS, METHODS, TESTS, type TemplateFunction } from "./functions.ts";
import { ARITHMETIC, COMPARISONS, isIn } from "./operators.ts";
import { type Evaluate, type Place, refuse } from "./scope.ts";
import type { Arguments, Expression, Name } from "./syntax.ts";
import { isTruthy, lookUp, sliceOf, type Value } from "./value.ts";

type Of<Typename> = Expression & { typename: Typename };

const MAX_DEPTH = 100;

const CONSTANTS = new Map<string, Value>([
  ["True", true],
  ["False", false],
  ["None", null],
]);

const FUNCTIONS = { filter: FILTERS, test: TESTS, method: METHODS };

/** The allow-list and the interpreter are one: a node with no case here is a fault. */
export function compileExpression(node: Expression, place: Place): Evaluate {
  if (place.depth > MAX_DEPTH) {
    return refuse(place, node, `an expression has more than ${MAX_DEPTH} steps`);
  }
  const evaluate = compileNode(node, { ...place, depth: place.depth + 1 });
  return (scope) => {
    scope.budget.line = node.lineno + 1;
    const value = evaluate(scope);
    scope.budget.spend(value);
    return value;
  };
}

function compileNode(node: Expression, place: Place): Evaluate {
  const compile = (child: Expression | null | undefined): Evaluate =>
    child ? compileExpression(child, place) : () => undefined;

  switch (node.typename) {
    case "Literal":
    case "TemplateData":
      return typeof node.value === "number" && !Number.isSafeInteger(node.value)
        ? refuse(place, node, "the number is too large")
        : () => node.value;
    case "Symbol":
      return compileName(node, place);
    case "Group":
    case "Array": {
      const items = node.children.map(compile);
      const only = node.typename === "Group" && items.length === 1 ? items[0] : undefined;
      return only ?? ((scope) => items.map((item) => item(scope)));
    }
    case "Dict": {
      const pairs = node.children.map(({ key, value }) => {
        if (key.typename === "Literal") {
          place.fields.add(String(key.value));
        }
        return [compile(key), compile(value)] as const;
      });
      return (scope) => new Map(pairs.map(([key, value]) => [key(scope), value(scope)]));
    }
    case "LookupVal":
      return compileLookup(node, place);
    case "InlineIf": {
      const [yes, condition, no] = [compile(node.body), compile(node.cond), compile(node.else_)];
      return (scope) => (isTruthy(condition(scope)) ? yes(scope) : no(scope));
    }
    case "And":
    case "Or": {
      const [left, right] = [compile(node.left), compile(node.right)];
      return (scope) => {
        const first = left(scope);
        return isTruthy(first) === (node.typename === "Or") ? first : right(scope);
      };
    }
    case "In":
    case "Arithmetic": {
      const [left, right] = [compile(node.left), compile(node.right)];
      const operate = node.typename === "Arithmetic" ? ARITHMETIC[node.operator] : isIn;
      return (scope) => operate(left(scope), right(scope));
    }
    case "Not":
    case "Neg": {
      const target = compile(node.target);
      return node.typename === "Not"
        ? (scope) => !isTruthy(target(scope))
        : (scope) => ARITHMETIC["-"](0, target(scope));
    }
    case "Compare":
      return compileComparison(node, place);
    case "Filter":
      return compileCall("filter", node, place);
    case "Test":
      return compileCall("test", node, place);
    case "FunCall": {
      const { name: callee, args, lineno } = node;
      if (callee.typename !== "LookupVal" || callee.val?.typename !== "Literal") {
        return refuse(place, node, "a template cannot call functions");
      }
      const name = String(callee.val.value);
      return compileCall("method", { name, target: callee.target, args, lineno }, place);
    }
    default:
      return refuse(place, node, "this kind of expression is not allowed");
  }
}

function compileName(node: Name, place: Place): Evaluate {
  const name = node.value;
  if (CONSTANTS.has(name)) {
    return () => CONSTANTS.get(name);
  }
  return place.names.has(name)
    ? (scope) => scope.get(name)
    : refuse(place, node, `unknown variable "${name}"`);
}

function compileLookup(node: Of<"LookupVal">, place: Place): Evaluate {
  const { val: key } = node;
  const target = compileExpression(node.target, place);
  if (key === null) {
    return refuse(place, node, "the brackets are empty");
  }
  if (key.typename === "Slice" && key.bounds.length === 2) {
    const [start, end] = key.bounds.map((bound) => bound && compileExpression(bound, place));
    return (scope) => sliceOf(target(scope), start?.(scope), end?.(scope));
  }
  const field = key.typename === "Literal" ? key.value : null;
  if (typeof field === "string" && !place.fields.has(field)) {
    return refuse(place, node, `unknown field "${field}"`);
  }
  const index = compileExpression(key, place);
  return (scope) => lookUp(target(scope), index(scope));
}

/** `3 <= age < 6` holds when each neighbouring pair does. */
function compileComparison(node: Of<"Compare">, place: Place): Evaluate {
  const operands = [node, ...node.ops].map(({ expr }) => compileExpression(expr, place));
  const comparisons = node.ops.map(
    ({ type }) => COMPARISONS.get(type) ?? refuse(place, node, `unknown operator "${type}"`),
  );
  return (scope) => {
    const values = operands.map((operand) => operand(scope));
    return comparisons.every((holds, at) => holds(values[at], values[at + 1]));
  };
}

function compileCall(
  kind: keyof typeof FUNCTIONS,
  call: { name: string; target: Expression; args: Arguments; lineno: number },
  place: Place,
): Evaluate {
  const target = compileExpression(call.target, place);
  const callee = FUNCTIONS[kind].get(call.name);
  if (callee === undefined) {
    return refuse(place, call, `unknown ${kind} "${call.name}"`);
  }
  const given = byParameter(call.args, callee);
  if (given === undefined) {
    const accepted = callee.parameters.filter(Boolean).join(", ") || "no arguments";
    return refuse(place, call, `the ${kind} "${call.name}" takes only: ${accepted}`);
  }
  const values = given.map((value) => value && compileExpression(value, place));
  return (scope) => callee.apply(target(scope), ...values.map((value) => value?.(scope)));
}

/** The arguments in the order of the parameters, or undefined if one of them fits none. */
function byParameter(
  { children }: Arguments,
  { parameters }: TemplateFunction,
): (Expression | undefined)[] | undefined {
  const named = new Map<string | undefined, Expression>();
  for (const [at, argument] of children.entries()) {
    if (argument.typename === "KeywordArgs") {
      for (const { key, value } of argument.children) {
        named.set(key.typename === "Symbol" ? key.value : undefined, value);
      }
    } else {
      named.set(parameters[at], argument);
    }
  }
  const allFit = [...named.keys()].every((name) => name && parameters.includes(name));
  return allFit ? parameters.map((name) => named.get(name)) : undefined;
}
