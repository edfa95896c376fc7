import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { DatabaseFile } from "../../cli/runtime/database/database-file.ts";
import { Pipeline } from "../../cli/runtime/database/hrana-messages.ts";
import { runPipeline } from "../../cli/runtime/database/pipeline.ts";
import { newFolder } from "../support/stack.ts";
import { damageJson, damageText, ODD_TEXT } from "./damage.ts";
import { fuzz } from "./fuzz.ts";

/** The native driver answers some faults by aborting its process, which here ends the run. */

const folder = newFolder();
const file = new DatabaseFile(join(folder, "fuzzed.db"));
afterAll(() => {
  file.close();
  rmSync(folder, { recursive: true });
});

/** None makes text out of raw bytes, as `cast(x'ff' as text)` does. The driver cannot read that. */
const STATEMENTS = [
  "select ?, ?",
  "select :a, @b, $c",
  "select ?2, :a, ?",
  "select cast(? as blob), cast(?1 as real) * 1e308, substr(?1, 2)",
  "select vector32(?), vector_distance_cos(?1, '[1, 2]')",
  "select key, value from json_each(?)",
  "select :a ->> 0, '?'",
  "insert or replace into cells values (1, ?) returning *",
  "update cells set value = :a",
  "select * from cells",
  "insert or replace into words (rowid, word) values (1, ?)",
  "select word from words where words match ?",
  "explain query plan select ?",
  "begin",
  "-- nothing",
];
const WORDS = "? ?0 ?99999 :a :é ; ( ) , ' -- /* x'ff' null".split(" ");
const VALUES = [
  { type: "null" },
  ...["0", "55296", "-9223372036854775808"].map((value) => ({ type: "integer", value })),
  ...[0.5, -0, 1e308, 5e-324].map((value) => ({ type: "float", value })),
  ...[...ODD_TEXT, "[1, 2]", '["\\ud800"]', '{"\\uDFFF": 1}'].map((value) => ({
    type: "text",
    value,
  })),
  ...["", "/w==", "7aCA", "AAAAAA", "!"].map((base64) => ({ type: "blob", base64 })),
];

function statement(random) {
  const sql = random.pick(STATEMENTS);
  const values = Array.from({ length: random.below(4) }, () => random.pick(VALUES));
  const name = () => random.pick([":a", "a", "@b", "$c", "?1", ...ODD_TEXT]);
  return {
    sql: random.below(3) ? sql : damageText(random, sql, WORDS),
    ...(random.below(4)
      ? { args: values }
      : { named_args: values.map((value) => ({ name: name(), value })) }),
  };
}

function serve(body) {
  const pipeline = Pipeline.safeParse(JSON.parse(body.toString()));
  return pipeline.success
    ? JSON.parse(JSON.stringify(runPipeline(file, pipeline.data.requests)))
    : [];
}

const execute = (stmt) => serve(JSON.stringify({ requests: [{ type: "execute", stmt }] }))[0];
execute({ sql: "create table cells (id integer primary key, value)" });
execute({ sql: "create virtual table words using fts5 (word, tokenize = 'trigram')" });

test("Hrana pipelines", async () => {
  await fuzz("Hrana pipelines", {
    damaged(random) {
      const condition = { type: "not", cond: { type: "or", conds: [{ type: "ok", step: 0 }] } };
      const steps = [{ stmt: { sql_id: 1 } }, { condition, stmt: statement(random) }];
      const requests = [
        { type: "store_sql", sql_id: 1, sql: "select 1" },
        { type: "batch", batch: { steps } },
        { type: "execute", stmt: statement(random) },
        { type: "close" },
      ];
      return damageJson(random, { baton: null, requests }).toString();
    },
    read: (body) => serve(body).length > 0,
    Refusal: SyntaxError,
  });
});

test("odd values and damaged SQL, down to the native driver", async () => {
  await fuzz("Hrana statements", {
    damaged: statement,
    read: (stmt) => execute(stmt).type === "ok",
  });
  expect(execute({ sql: "pragma integrity_check" }).response.result.rows).toEqual([
    [{ type: "text", value: "ok" }],
  ]);
});

test("half an emoji inside JSON comes back as U+FFFD, and whole ones as they are", () => {
  const value = String.raw`["a\ud83d", "\ud83d\ude42", "\\ud83d"]`;
  const { rows } = execute({
    sql: "select value from json_each(?)",
    args: [{ type: "text", value }],
  }).response.result;
  expect(rows.map(([cell]) => cell.value)).toEqual(["a\ufffd", "🙂", String.raw`\ud83d`]);
});
