import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as fc from "fast-check";
import Database from "libsql";
import { afterEach, beforeEach, expect, test } from "vitest";
import { DatabaseFile } from "./database-file.ts";
import { decodeValue, encodeValue } from "./hrana-messages.ts";

let path = "";
let file = null;

function run(sql, ...values) {
  const { rows } = file.execute(sql, {
    args: values.map(encodeValue),
    named_args: [],
    want_rows: true,
  });
  return rows.flat().map((value) => (value.type === "integer" ? value.value : decodeValue(value)));
}

beforeEach(() => {
  path = join(mkdtempSync(join(tmpdir(), "cheeko-file-")), "test.db");
  file = new DatabaseFile(path);
  run("create table things (name text unique)");
  run("insert into things values ('a'), ('b')");
});
afterEach(() => rmSync(join(path, ".."), { recursive: true }));

function expectCleanClose() {
  file.close();
  expect(statSync(`${path}-wal`, { throwIfNoEntry: false })?.size ?? 0).toBe(0);
}

test("a float keeps every bit", async () => {
  await fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (number) => {
      expect(run("select ?", number)).toEqual([number]);
    }),
  );
});

test.each(["explain query plan", "explain"])("the file closes after an %s", (explain) => {
  const plan = run(`${explain} select * from things`);
  expect(run(`${explain} select * from things`)).toEqual(plan);
  run("select * from things");
  expectCleanClose();
});

test.each([
  ["insert into things values ('c'), (?)", "a", "d", ["a", "b", "c", "d"]],
  ["insert into things values ('c'), (?) returning name", "a", "d", ["a", "b", "c", "d"]],
  ["select json(iif(name = ?, '{', 1)) from things", "b", "z", ["a", "b"]],
])("after failing midway, %s starts afresh", (sql, bad, good, names) => {
  expect(() => run(sql, bad)).toThrow(/UNIQUE constraint|malformed JSON/);
  run(sql, good);
  expect(run("select name from things order by name")).toEqual(names);
  expectCleanClose();
});

test("a write that met another program's lock is dropped, and the next one commits", () => {
  const other = new Database(path);
  run("begin");
  run("select * from things");
  other.exec("insert into things values ('other')");
  other.close();
  expect(() => run("insert into things values (?)", "dropped")).toThrow("database is locked");
  file.endStream();

  for (const sql of ["begin", "insert into things values ('next')", "commit"]) {
    run(sql);
  }
  expect(run("select name from things order by name")).toEqual(["a", "b", "next", "other"]);
  expectCleanClose();
});

test("a statement never sees the values of an earlier one", () => {
  run("select ?, ?", "mine", "secret");
  expect(run("select ?, ?", "yours")).toEqual(["yours", null]);
});
