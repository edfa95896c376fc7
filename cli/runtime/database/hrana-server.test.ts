import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createClient } from "@libsql/client/web";
import * as fc from "fast-check";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { startDatabase } from "../../../tests/support/database.ts";

// The interop run puts these tests to a real sqld, so that the two are held to the same answers.

const folder = mkdtempSync(join(tmpdir(), "cheeko-hrana-"));
let server = null;
let client = null;

beforeAll(async () => {
  server = await startDatabase(folder);
  client = createClient({ url: server.url, authToken: server.token, intMode: "bigint" });
  await client.execute("create table things (id integer primary key, name text unique)");
});
beforeEach(() => client.execute("delete from things"));
afterAll(async () => {
  await server.close();
  rmSync(folder, { recursive: true });
});

const names = async () =>
  (await client.execute("select name from things")).rows.map((row) => row.name);

function post(body, token = server.token) {
  const headers = { authorization: `Bearer ${token}` };
  return fetch(`${server.url}/v2/pipeline`, { method: "POST", headers, body });
}

test("every kind of value comes back as it was sent", async () => {
  const value = fc.oneof(
    fc.constant(null),
    fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
    // sqld may misread the last bit of a longer float; database-file.test.ts has those.
    fc.integer().map((number) => number / 4),
    fc.maxSafeInteger(),
    fc.string({ unit: "grapheme" }).filter((text) => !text.includes("\0")),
    fc.uint8Array(),
  );
  await fc.assert(
    fc.asyncProperty(value, async (sent) => {
      const back = (await client.execute("select ?", [sent])).rows[0][0];
      expect(back instanceof ArrayBuffer ? new Uint8Array(back) : back).toEqual(sent);
    }),
  );
});

test("a batch that breaks a constraint changes nothing and names the fault", async () => {
  const insert = { sql: "insert into things (name) values (:name)", args: { name: "twin" } };
  await expect(client.batch([insert, insert])).rejects.toMatchObject({ code: "SQLITE_CONSTRAINT" });
  expect(await names()).toEqual([]);
});

test("writes report their rows, with or without RETURNING", async () => {
  const plain = await client.execute("insert into things values (7, 'a'), (8, 'b')");
  const returning = await client.execute("delete from things where id = 7 returning name");
  expect([plain.rowsAffected, plain.lastInsertRowid, returning.rowsAffected]).toEqual([2, 8n, 1]);
});

test("a foreign key is enforced without being asked for", async () => {
  await client.execute("create table parts (thing integer references things)");
  await expect(client.execute("insert into parts values (404)")).rejects.toMatchObject({
    code: "SQLITE_CONSTRAINT",
  });
});

test("a transaction left open is undone, and holds up nobody", async () => {
  const execute = (sql) => ({ type: "execute", stmt: { sql } });
  await post(
    JSON.stringify({
      requests: [
        ...["begin", "insert into things values (1, 'a')"].map(execute),
        { type: "close" },
      ],
    }),
  );
  await client.batch(["insert into things values (2, 'b')"]);
  expect(await names()).toEqual(["b"]);
});

test("a wrong token is refused", async () => {
  expect((await post('{"requests":[]}', "guess")).status).toBe(401);
});

test("a body that is no pipeline gets a 400", async () => {
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.json(), fc.string()), async (body) => {
      expect((await post(body)).status).toBe(400);
    }),
  );
});
