import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { firmwareImage } from "../../tests/support/firmware-image.ts";
import { SoftwareToy } from "../software-toy.ts";

const websocket = { url: "ws://127.0.0.1/never-opened" };

/** A toy, and an edge that answers with whatever `answer` returns or writes. */
async function toyAgainst(answer, options = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { url, headers, method } = request;
    requests.push({ url, headers, body: method === "POST" ? await json(request) : undefined });
    const reply = answer({ url, response, image: `${edgeUrl}/image`, count: requests.length });
    if (!response.writableEnded) {
      response.end(Buffer.isBuffer(reply) ? reply : JSON.stringify(reply));
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const edgeUrl = `http://127.0.0.1:${server.address().port}`;
  const toy = new SoftwareToy({ edgeUrl, dialect: "stock", activationPollMs: 1, ...options });
  onTestFinished(() => {
    toy.powerOff();
    server.close();
  });
  return { toy, requests };
}

const offering =
  (firmware, bytes) =>
  ({ url, image }) =>
    url === "/image" ? bytes : { websocket, firmware: { url: image, ...firmware } };

test("stock firmware sends a format marker as its version, and a lower-case MAC", async () => {
  const identity = { mac: "02:00:00:AA:BB:01", clientId: "an-id", board: "demo" };
  const { toy, requests } = await toyAgainst(() => ({ websocket }), identity);
  await toy.boot();
  expect(requests).toMatchObject([
    {
      url: "/toy/ota/",
      headers: {
        "device-id": "02:00:00:aa:bb:01",
        "client-id": "an-id",
        "user-agent": "demo/2.4.2",
      },
      body: { version: 2, application: { version: "2.4.2" }, board: { type: "demo" } },
    },
  ]);
});

test.each([
  ["it has no Content-Length", ({ response }) => response.writeHead(200).end("{}")],
  ["it is compressed", ({ response }) => response.setHeader("content-encoding", "br").end("{}")],
  ["a toy follows no redirect", ({ response }) => response.writeHead(308, { location: "/" }).end()],
  ["8192 bytes, above 8191", () => Buffer.from("{}".padEnd(8192))],
  ["is not a JSON object", () => Buffer.from("<html>")],
  ["no credentials", () => ({ code: 0, data: { websocket } })],
  ["no usable mqtt.endpoint", () => ({ websocket, mqtt: { endpoint: "mqtt://localhost" } })],
  ['"sixteen_letters_" is over 15', () => ({ websocket: { ...websocket, sixteen_letters_: 1 } })],
  ['crashed comparing version "v3.0"', offering({ version: "v3.0" })],
  ["install 1.0 again", offering({ version: "1.0", force: 1 }, firmwareImage({ version: "1.0" }))],
  ["install 9.0 again", offering({ version: "9.0" }, firmwareImage({ version: "2.5" }))],
  ["The toy would loop", () => ({ activation: { code: "123456", challenge: "c" } })],
])("a boot fails with: %s", async (cause, answer) => {
  const { toy } = await toyAgainst(answer);
  await expect(toy.boot()).rejects.toThrow(cause);
});

test.each([
  [{ version: "2.10" }, "2.10"],
  [{ version: "2.4.2.0" }, "2.4.2.0"],
  [{ version: "2.4" }, "2.4.2"],
  [{ version: "1.0", force: true }, "2.4.2"],
])("offered %j, a toy on 2.4.2 ends up on %s", async (offer, version) => {
  const { toy } = await toyAgainst(offering(offer, firmwareImage(offer)));
  await toy.boot();
  expect(toy.flash.version).toBe(version);
});

test("after a damaged download the old firmware carries on", async () => {
  const damaged = firmwareImage({ version: "3.0" }).fill(0, 500, 510);
  const { toy } = await toyAgainst(offering({ version: "3.0" }, damaged));
  await toy.boot();
  expect([toy.flash.version, toy.bootSteps.at(-1).type]).toEqual(["2.4.2", "update-failed"]);
});

test("an unclaimed toy polls ten times, then checks again", async () => {
  const { toy, requests } = await toyAgainst(({ url, response, count }) => {
    response.statusCode = url.endsWith("activate") ? 202 : 200;
    return count > 11 ? { websocket } : { activation: { code: "123456", challenge: "c" } };
  });
  await toy.boot();
  const polls = Array(10).fill("/toy/ota/activate");
  expect(requests.map(({ url }) => url)).toEqual(["/toy/ota/", ...polls, "/toy/ota/"]);
});
