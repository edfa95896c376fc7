import * as z from "zod";

/** The requests of Hrana 2 over HTTP that @libsql/client sends for `execute` and `batch`. */

const INT64 = { min: -(2n ** 63n), max: 2n ** 63n - 1n };

/** A value as SQLite takes and gives it. */
export type SqlValue = null | bigint | number | string | Uint8Array;

const Value = z.discriminatedUnion("type", [
  z.object({ type: z.literal("null") }),
  z.object({
    type: z.literal("integer"),
    value: z
      .string()
      .regex(/^-?\d{1,19}$/)
      .transform(BigInt)
      .pipe(z.bigint().min(INT64.min).max(INT64.max)),
  }),
  z.object({ type: z.literal("float"), value: z.number() }),
  z.object({ type: z.literal("text"), value: z.string() }),
  z.object({ type: z.literal("blob"), base64: z.string() }),
]);

/** One SQL statement with its arguments, as a Hrana client sends it. */
const Statement = z.object({
  sql: z.string().nullish(),
  sql_id: z.int().nullish(),
  args: z.array(Value).default([]),
  named_args: z.array(z.object({ name: z.string(), value: Value })).default([]),
  want_rows: z.boolean().default(true),
});
export type Statement = z.infer<typeof Statement>;

/** Decides from the earlier steps of a batch whether a step runs. */
export type Condition =
  | { type: "ok" | "error"; step: number }
  | { type: "not"; cond: Condition }
  | { type: "and" | "or"; conds: Condition[] };

const MAX_CONDITION_DEPTH = 4;

function condition(depth: number): z.ZodType<Condition> {
  const outcome = z.object({ type: z.enum(["ok", "error"]), step: z.int() });
  if (depth === 0) {
    return outcome;
  }
  const inner = condition(depth - 1);
  return z.discriminatedUnion("type", [
    outcome,
    z.object({ type: z.literal("not"), cond: inner }),
    z.object({ type: z.enum(["and", "or"]), conds: z.array(inner) }),
  ]);
}

/** One statement of a batch, and the condition on which it runs. */
const Step = z.object({ condition: condition(MAX_CONDITION_DEPTH).nullish(), stmt: Statement });
export type Step = z.infer<typeof Step>;

/** One request in a Hrana pipeline. */
const StreamRequest = z.discriminatedUnion("type", [
  z.object({ type: z.literal("execute"), stmt: Statement }),
  z.object({ type: z.literal("batch"), batch: z.object({ steps: z.array(Step) }) }),
  z.object({ type: z.literal("store_sql"), sql_id: z.int(), sql: z.string() }),
  z.object({ type: z.literal("close_sql"), sql_id: z.int() }),
  z.object({ type: z.literal("close") }),
]);
export type StreamRequest = z.infer<typeof StreamRequest>;

export const Pipeline = z.object({
  baton: z.null({ error: "interactive transactions are not served; use a batch" }).optional(),
  requests: z.array(StreamRequest),
});

export function decodeValue(value: z.output<typeof Value>): SqlValue {
  if (value.type === "null") {
    return null;
  }
  return value.type === "blob" ? Buffer.from(value.base64, "base64") : value.value;
}

export function encodeValue(value: SqlValue): z.input<typeof Value> {
  switch (typeof value) {
    case "bigint":
      return { type: "integer", value: String(value) };
    case "number":
      return { type: "float", value };
    case "string":
      return { type: "text", value };
    default:
      return value
        ? { type: "blob", base64: Buffer.from(value).toString("base64") }
        : { type: "null" };
  }
}
