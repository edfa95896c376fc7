/** The nodes that a template may hold, in nunjucks' shapes. `lineno` counts from 0. */
type Node<Name extends string, Fields> = { typename: Name; lineno: number } & Fields;

/** An arithmetic operator, or `~`, which joins text. */
export type Operator = "+" | "-" | "*" | "//" | "%" | "~";

/** The name of a variable. */
export type Name = Node<"Symbol", { value: string }>;
type Pair = Node<"Pair", { key: Expression; value: Expression }>;
/** The arguments of a call, a filter or a test. */
export type Arguments = { children: (Expression | Node<"KeywordArgs", { children: Pair[] }>)[] };
type Slice = Node<"Slice", { bounds: (Expression | null)[] }>;

/** Any node that has a value. */
export type Expression =
  | Name
  | Slice
  | Node<"Literal" | "TemplateData", { value: string | number | boolean | null }>
  | Node<"Group" | "Array", { children: Expression[] }>
  | Node<"Dict", { children: Pair[] }>
  | Node<"LookupVal", { target: Expression; val: Expression | null }>
  | Node<"InlineIf", { cond: Expression; body: Expression; else_: Expression | null }>
  | Node<"And" | "Or" | "In", { left: Expression; right: Expression }>
  | Node<"Arithmetic", { operator: Operator; left: Expression; right: Expression }>
  | Node<"Not" | "Neg", { target: Expression }>
  | Node<"Compare", { expr: Expression; ops: { type: string; expr: Expression }[] }>
  | Node<"Filter" | "Test", { name: string; target: Expression; args: Arguments }>
  | Node<"FunCall", { name: Expression; args: Arguments }>;

/** A `{% for %}` block. */
export type Loop = Node<
  "For",
  { name: Expression; arr: Expression; body: Statement; else_: Statement | null }
>;
/** A `{% set %}`, of a value or of a block's text. */
export type Assignment = Node<
  "Set",
  { targets: Expression[] } & ({ value: Expression } | { value: null; body: { body: Statement } })
>;

/** Any node that renders text or steers the rendering. */
export type Statement =
  | Loop
  | Assignment
  | Node<"Root" | "NodeList", { children: Statement[] }>
  | Node<"Output", { children: [Expression] }>
  | Node<"If", { cond: Expression; body: Statement; else_: Statement | null }>;
