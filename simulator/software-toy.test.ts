import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer as createHttpServer } from "node:http";
import { createServer } from "node:net";
import { Aedes } from "aedes";
import { expect, onTestFinished, test } from "vitest";
import { tone } from "../tests/support/audio.ts";
import { encodeSpeech } from "./audio/opus.ts";
import { SoftwareToy } from "./software-toy.ts";
import { sealDatagram } from "./wire/datagrams.ts";

const keys = { key: Buffer.alloc(16, 9), nonce: Buffer.from("01".padEnd(32, "0"), "hex") };
const [payload] = encodeSpeech(tone(440, 60, 16_000));

async function listen(server) {
  await once(server.bind?.(0, "127.0.0.1") ?? server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return server;
}

/** A booted toy, and a server that answers hello and otherwise does only what the test says. */
async function scriptedServer(dialect, hello = {}) {
  const broker = await Aedes.createBroker();
  const mqtt = await listen(createServer(broker.handle));
  const udp = await listen(createSocket("udp4"));
  const endpoint = `127.0.0.1:${mqtt.address().port}`;
  const settings = { endpoint, client_id: "toy", publish_topic: "up", subscribe_topic: "down" };
  const edge = await listen(
    createHttpServer((_request, response) => response.end(JSON.stringify({ mqtt: settings }))),
  );
  const server = { udp, subscriptions: [], heard: [], firstDatagram: once(udp, "message") };
  server.send = (message) =>
    broker.clients.toy.publish({ topic: "any", payload: JSON.stringify(message) }, () => {});
  broker.on("subscribe", ([{ topic }]) => server.subscriptions.push(topic));
  broker.on("publish", (packet, client) => {
    const message = client && JSON.parse(packet.payload);
    server.heard.push(message);
    if (message?.type === "hello") {
      const secrets = { key: keys.key.toString("hex"), nonce: keys.nonce.toString("hex") };
      const address = { server: "127.0.0.1", port: udp.address().port, ...secrets };
      server.send({ type: "hello", transport: "udp", session_id: "s1", udp: address, ...hello });
    }
  });
  const toy = new SoftwareToy({ edgeUrl: `http://127.0.0.1:${edge.address().port}`, dialect });
  onTestFinished(() => {
    toy.powerOff();
    broker.close();
  });
  await toy.boot();
  return { toy, server };
}

test.each([
  ["stock", [], undefined],
  ["cheeko", ["devices/p2p/toy"], "s1"],
  ["cheeko-rfid", ["down"], undefined],
])("at boot, %s firmware subscribes to %j", async (dialect, topics, sessionId) => {
  const { toy, server } = await scriptedServer(dialect);
  expect([server.subscriptions, toy.sessionId]).toEqual([topics, sessionId]);
});

test("only rising sequence numbers from the advertised port are played", async () => {
  const { toy, server } = await scriptedServer("cheeko");
  const [, { port }] = await server.firstDatagram;
  server.send({ type: "tts", state: "start" });
  await toy.nextMessage("tts");
  const stranger = await listen(createSocket("udp4"));
  const datagram = (sequence) => sealDatagram(keys, { sequence, timestamp: 0, payload });
  stranger.send(datagram(9), port, "127.0.0.1");
  for (const sequence of [0, 1, 1, 4, 3, 5]) {
    server.udp.send(datagram(sequence), port, "127.0.0.1");
  }
  await expect.poll(() => toy.counts).toMatchObject({ foreign: 1, late: 3 });
  server.send({ type: "tts", state: "stop" });
  expect((await toy.nextReply()).durationMs).toBe(180);
});

test("a goodbye counts only with the session's id", async () => {
  const { toy, server } = await scriptedServer("cheeko");
  server.send({ type: "goodbye", session_id: "another" });
  await toy.nextMessage("goodbye");
  expect(toy.sessionId).toBe("s1");
  server.send({ type: "goodbye", session_id: "s1" });
  await toy.nextMessage("goodbye");
  expect([toy.sessionId, toy.isConnected]).toEqual([undefined, true]);
});

test("a hello without UDP settings is refused by name", async () => {
  const { toy } = await scriptedServer("stock", { udp: { server: "127.0.0.1", port: "8884" } });
  await expect(toy.hello()).rejects.toThrow("The server's hello has no usable udp.port.");
});

test("an unlisted reboot is answered, and then the toy boots again", async () => {
  const { toy, server } = await scriptedServer("stock");
  const call = { jsonrpc: "2.0", id: 3, method: "tools/call", params: { name: "self.reboot" } };
  server.send({ type: "mcp", payload: call });
  await expect.poll(() => toy.isConnected && toy.bootSteps.length).toBe(2);
  expect(server.heard.find((message) => message?.type === "mcp").payload.id).toBe(3);
});

test("the mode buttons send what the firmware sends", async () => {
  const { toy, server } = await scriptedServer("cheeko-rfid");
  await toy.changeMode();
  await toy.changeCharacter("Math Tutor");
  await toy.playback("next");
  await expect
    .poll(() => server.heard.filter((message) => message?.session_id))
    .toEqual([
      { session_id: "s1", type: "mode-change", action: "cycle_mode" },
      { session_id: "s1", type: "character-change", characterName: "Math Tutor" },
      { session_id: "s1", type: "playback_control", action: "next" },
    ]);
});

test("a typed turn opens a session, and asks for no greeting", async () => {
  const { toy, server } = await scriptedServer("cheeko-rfid");
  await toy.type("why do cats purr");
  await expect
    .poll(() => server.heard.filter((message) => message?.session_id))
    .toEqual([{ session_id: "s1", type: "listen", state: "detect", text: "why do cats purr" }]);
});

test("stock firmware has no card reader", async () => {
  const { toy } = await scriptedServer("stock");
  await expect(toy.tap("04A1B2C3")).rejects.toThrow("stock dialect has no card reader");
});

test("a wait that runs out says what the toy was doing", async () => {
  const { toy } = await scriptedServer("cheeko");
  await expect(toy.nextReply(50)).rejects.toThrow(
    "The toy waited 0.05 s for a spoken reply. It is idle; its last message was: hello.",
  );
});
