import { once } from "node:events";
import { pino } from "pino";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { signatureHeaders } from "../../schema/calls/signing.ts";
import { systemClock } from "../platform/clock.ts";
import { createHostServer } from "../platform/http.ts";
import { noticeReceiver } from "./webhooks.ts";

const secret = (word) => `whsec_${btoa(word.repeat(12))}`;
const NOTICE = { type: "toy.revoked", mac: "02:00:00:00:00:01", generation: 2 };
const BODY = JSON.stringify(NOTICE);

let heard = [];
const receiver = noticeReceiver([secret("new"), secret("old")], systemClock, (notice) =>
  heard.push(notice),
);
const server = createHostServer(new Map([["POST /webhooks", receiver]]), pino({ level: "silent" }));
beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
afterAll(() => server.close());
beforeEach(() => {
  heard = [];
});

function sign({ key = "new", path = "/webhooks", body = BODY, at = new Date() } = {}) {
  return signatureHeaders([secret(key)], { method: "POST", path, body }, at);
}

async function send(headers, body = BODY) {
  const url = `http://127.0.0.1:${server.address().port}/webhooks`;
  return (await fetch(url, { method: "POST", headers, body })).status;
}

test.each(["new", "old"])("a notice signed with the %s secret is heard", async (key) => {
  expect([await send(sign({ key })), heard]).toEqual([200, [NOTICE]]);
});

test("a replayed notice is refused", async () => {
  const headers = sign();
  expect([await send(headers), await send(headers), heard]).toEqual([200, 401, [NOTICE]]);
});

test.each([
  ["unsigned", () => ({})],
  ["signed with another secret", () => sign({ key: "bad" })],
  ["stale", () => sign({ at: new Date(Date.now() - 6 * 60_000) })],
  ["altered", () => sign({ body: BODY.replace("2}", "3}") })],
  ["signed for another path", () => sign({ path: "/toy/host/events" })],
])("a notice that is %s is refused", async (_fault, headers) => {
  expect([await send(headers()), heard]).toEqual([401, []]);
});

test("a signed body that is no notice is a 400, and an oversized one a 413", async () => {
  const large = "x".repeat(20_000);
  expect(await send(sign({ body: "{" }), "{")).toBe(400);
  expect(await send(sign({ body: large }), large)).toBe(413);
});
