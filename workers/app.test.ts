import { expect, test } from "vitest";
import { bundleWorker } from "../cli/runtime/edge/bundle.ts";
import { useEdge } from "../tests/support/edge.ts";

const edge = useEdge();

test("the health route answers with or without a trailing slash", async () => {
  const expected = { code: 0, msg: "success", data: { status: "ok" } };
  expect((await edge.anyone.get("/toy/health")).body).toEqual(expected);
  expect((await edge.anyone.get("/toy/health/")).body).toEqual(expected);
});

test("the health route says when the database is down", async () => {
  edge.line.down = true;
  const reply = await edge.anyone.get("/toy/health");
  edge.line.down = false;
  expect([reply.status, reply.msg]).toEqual([503, "The database is unavailable"]);
});

test("an unknown path gets a 404 in the envelope", async () => {
  const reply = await edge.anyone.get("/toy/nowhere");
  expect(reply.body).toEqual({ code: 404, msg: "No route for GET /toy/nowhere", data: null });
});

test("the schedule forgets receipts that have expired, and keeps the rest", async () => {
  await edge.sql("insert into receipts values ('old', 1), ('new', ?)", [Date.now() + 60_000]);
  await edge.runScheduled();
  expect(await edge.sql("select id from receipts")).toEqual([{ id: "new" }]);
});

test("a cold isolate loads neither Drizzle, nor the database client, nor the description of any route", async () => {
  const modules = await bundleWorker();
  const loaded = new Set([modules[0]]);
  for (const { contents } of loaded) {
    for (const [, path] of contents.matchAll(/(?:from|import)"\.\/([^"]+)"/g)) {
      loaded.add(modules.find((module) => module.path === path));
    }
  }
  const marks = ["insert into toys", "drizzle:entityKind", "HRANA_PROTO_ERROR", "bareReplies"];
  const found = (among) => marks.filter((mark) => among.some((it) => it.contents.includes(mark)));
  expect([found(modules), found([...loaded])]).toEqual([marks, ["insert into toys"]]);
});
