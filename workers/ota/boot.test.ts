import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readToyToken } from "../../schema/values/toy-credentials.ts";
import { newToy } from "../../tests/support/boot.ts";
import { TOY_SECRET, useEdge } from "../../tests/support/edge.ts";
import { BootReply } from "./boot-routes.ts";

const edge = useEdge();

test("a new toy with real firmware is active at once, and gets all it needs", async () => {
  const toy = newToy(edge, { mac: "02:00:00:AA:BB:01", clientId: "f00d", version: "2.0.2" });
  const { headers, body } = await toy.check();
  const { timestamp } = body.server_time;
  const token = body.websocket.token;
  expect(body).toEqual({
    device: { mac: toy.mac, currentVersion: "2.0.2", board: "demo", autoUpdate: true },
    firmware: null,
    serverTime: { timestamp, timezone: "UTC", offset: 0 },
    server_time: { timestamp, timezone_offset: 0 },
    mqtt: {
      endpoint: "127.0.0.1:1883",
      client_id: "GID_cheeko@@@02_00_00_AA_BB_01@@@f00d",
      username: "020000AABB01",
      password: token,
      publish_topic: "device-server",
      subscribe_topic: "devices/p2p/GID_cheeko@@@02_00_00_AA_BB_01@@@f00d",
      keepalive: 240,
    },
    websocket: { url: "ws://127.0.0.1:8003/voice", token, version: 1 },
  });
  expect(readToyToken([TOY_SECRET], token)).toEqual({ mac: toy.mac, generation: 0 });
  expect(headers.get("content-length")).toBe(String(JSON.stringify(body).length));
  expect(headers.get("content-encoding")).toBeNull();
});

test.each([
  [{ mac: "aa-bb-cc-00-00-01", version: "1.0.5", board: "esp32s3", application: "x" }, "esp32s3"],
  [{ mac_address: "aabbcc000001", version: "1.0.5", chip_model_name: "ESP32-S3" }, "ESP32-S3"],
])("a body of plain strings boots without headers or a slash: %j", async (body, board) => {
  expect((await edge.anyone.post("/toy/ota", body)).body.device).toEqual({
    mac: "AA:BB:CC:00:00:01",
    currentVersion: "1.0.5",
    board,
    autoUpdate: true,
  });
});

test.each([
  [{}, "Device ID is required: send a Device-Id header, or mac in valid JSON"],
  [{ mac: "AA:BB" }, "Invalid device ID format"],
])("a boot with %j is refused", async (body, msg) => {
  expect((await edge.anyone.post("/toy/ota/", body)).body).toEqual({ code: 400, msg, data: null });
});

test("a quote in the Wi-Fi name does not keep a toy from booting", async () => {
  const toy = newToy(edge);
  const { mqtt } = await toy.boot();
  const reply = await toy.send("/toy/ota/", '{"board":{"ssid":"The "best" network"}}');
  expect(reply.body.mqtt).toEqual(mqtt);
  expect(await edge.sql("select version from toys where mac = ?", [toy.mac])).toEqual([
    { version: "1.0.0" },
  ]);
});

test("whatever the body holds, a toy gets its settings", async () => {
  const toy = newToy(edge);
  const odd = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.string({ unit: "binary" }));
  const nested = fc.oneof(odd, fc.record({ version: odd, type: odd }));
  const body = fc.record({ version: odd, application: nested, board: nested, mac: odd });
  await fc.assert(
    fc.asyncProperty(fc.oneof(body, odd), async (sent) => {
      const reply = await toy.send("/toy/ota/", JSON.stringify(sent));
      expect(BootReply.parse(reply.body).mqtt.username).toBe(toy.mac.replaceAll(":", ""));
    }),
    { numRuns: 60 },
  );
});

test.each([["its-own-id"], [null], ["odd/id #1"]])(
  "a toy with the id %j that sends back its MQTT client id is still the same toy",
  async (clientId) => {
    const toy = newToy(edge, { clientId });
    const { mqtt } = await toy.boot();
    toy.clientId = mqtt.client_id;
    expect((await toy.boot()).mqtt).toEqual(mqtt);
    expect(mqtt.client_id).toMatch(/^[\w@-]+$/);
  },
);

test("of an unclaimed toy, only the last booter holds good credentials", async () => {
  const toy = newToy(edge);
  await toy.boot();
  const { websocket } = await newToy(edge, { mac: toy.mac }).boot();
  const identity = { mac: toy.mac, generation: 1 };
  expect(readToyToken([TOY_SECRET], websocket.token)).toEqual(identity);
  await expect.poll(() => edge.notices).toEqual([{ type: "toy.revoked", ...identity }]);
});

test("the activation check says success only of an active toy", async () => {
  const toy = newToy(edge);
  const ask = async (body) => {
    const reply = await edge.anyone.post("/toy/ota/activate", body);
    return [reply.status, reply.body];
  };
  expect(await ask({ mac: toy.mac })).toEqual([202, ""]);
  expect(await ask({})).toEqual([202, ""]);
  await toy.boot();
  expect(await ask({ mac: toy.mac })).toEqual([200, "success"]);
});

test("with the database down, a toy is left on its stored settings", async () => {
  const toy = newToy(edge);
  await toy.boot();
  edge.line.down = true;
  const [reply, activation] = [await toy.check(), await toy.activate()];
  edge.line.down = false;
  expect([reply.status, reply.body]).toEqual([200, { error: "The database is unavailable" }]);
  expect(activation).toBe(202);
});

test("a first boot and a later one each make one round trip", async () => {
  const toy = newToy(edge);
  expect([await edge.roundTripsOf(toy.boot), await edge.roundTripsOf(toy.boot)]).toEqual([1, 1]);
});

test("a boot check scans no table", async () => {
  await newToy(edge).boot();
  const { sql, named_args } = JSON.parse(edge.line.pipelines.at(-1)).requests[0].stmt;
  const args = Object.fromEntries(named_args.map(({ name }) => [name, null]));
  const plan = await edge.sql(`explain query plan ${sql}`, args);
  const steps = plan.map((step) => step.detail);
  expect(steps).toContain("SEARCH candidate USING INDEX releases_version (board=?)");
  expect(steps.filter((step) => /^SCAN (?!CONSTANT|json_each|\(subquery)/.test(step))).toEqual([]);
});
