import { once } from "node:events";
import { connect } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { downlinkTopic, mqttClientId } from "../../../schema/values/toy-credentials.ts";
import { dominantFrequency, tone } from "../../../tests/support/audio.ts";
import { decodeAll, identity, runBridge, spokenPackets } from "../../../tests/support/bridge.ts";
import { mqttToy, udpPort } from "../../../tests/support/raw-toys.ts";
import {
  MAX_MESSAGE_BYTES,
  MAX_UNAUTHENTICATED_CONNECTIONS,
  MQTT_CONNECT_TIMEOUT_MS,
} from "../limits.ts";

const ownTopic = downlinkTopic(mqttClientId(identity(1).mac, "one"));

function bareSocket({ bridge }) {
  const socket = connect(bridge.mqttPort, "127.0.0.1").on("error", () => {});
  onTestFinished(() => void socket.destroy());
  return socket.resume();
}

test("a toy that never subscribes holds a turn, with audio both ways", async () => {
  const host = await runBridge();
  const toy = await mqttToy(host);
  const hello = await toy.hello();
  const id = hello.udp.connection_id;
  expect(hello).toEqual({
    type: "hello",
    version: 3,
    transport: "udp",
    mode: "conversation",
    session_id: expect.stringMatching(/^[0-9a-f-]{36}_020000000001_conversation$/),
    audio_params: { format: "opus", sample_rate: 24000, channels: 1, frame_duration: 60 },
    udp: {
      server: "127.0.0.1",
      port: host.bridge.udpPort,
      encryption: "aes-128-ctr",
      key: expect.stringMatching(/^[0-9a-f]{32}$/),
      nonce: `01000000${id.toString(16).padStart(8, "0")}0000000000000000`,
      connection_id: id,
      cookie: id,
    },
  });

  const [conversation] = host.conversations;
  const port = udpPort(hello);
  toy.send({ type: "listen", state: "start", mode: "auto", session_id: hello.session_id });
  await port.send(1, ...spokenPackets([440], 8));
  await expect.poll(() => conversation.heard().length).toBe(8);
  expect(dominantFrequency(Buffer.concat(conversation.heard()), 16_000)).toBe(440);

  for (const pitch of [660, 660]) {
    const reply = conversation.link.speak();
    reply.write(tone(pitch, 240, 24_000));
    reply.end();
    host.clock.advance(1000);
  }
  await expect.poll(() => port.received.map((p) => p.sequence)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  const played = decodeAll(
    port.received.map((packet) => packet.opus),
    24_000,
  );
  expect(dominantFrequency(Buffer.concat(played), 24_000)).toBe(660);
  await toy.settle();
  expect(toy.replies.slice(1).map((r) => r.state)).toEqual(["start", "stop", "start", "stop"]);
});

test("a toy that subscribes gets each reply once", async () => {
  const toy = await mqttToy(await runBridge());
  await toy.client.subscribeAsync(ownTopic, { qos: 1 });
  await toy.hello();
  await toy.settle();
  expect(toy.replies.map((reply) => reply.type)).toEqual(["hello"]);
});

test.each([
  ["no password", { password: undefined }],
  ["an altered token", { password: identity().token.replace(".0.", ".1.") }],
  ["another toy's token", { password: identity(2).token }],
  ["a client id with no MAC", { clientId: "toy" }],
  ["an endless client id", { clientId: mqttClientId(identity().mac, "x".repeat(200)) }],
])("%s is refused, and the real toy stays connected", async (_name, options) => {
  const host = await runBridge();
  const toy = await mqttToy(host);
  await toy.hello();
  await expect(mqttToy(host, identity(), options)).rejects.toThrow("Not authorized");
  await toy.settle();
  expect(host.bridge.counts()).toEqual({ toys: 1, sessions: 1 });
});

test("a toy cannot read another toy's messages", async () => {
  const host = await runBridge();
  const [toy, other] = [await mqttToy(host), await mqttToy(host, identity(2))];
  for (const topic of [ownTopic, "#", "devices/p2p/+", "device-server", "$SYS/#", "$share/a/#"]) {
    await expect(other.client.subscribeAsync(topic)).rejects.toThrow("Subscribe error");
  }
  await toy.hello();
  await other.settle();
  expect(other.replies).toEqual([]);
});

test("a toy cannot write to another, by publish, retained message or will", async () => {
  const host = await runBridge();
  const toy = await mqttToy(host);
  await toy.client.subscribeAsync(ownTopic);
  const payload = JSON.stringify({ type: "system", command: "reboot" });
  const will = { topic: ownTopic, payload, retain: true };
  const other = await mqttToy(host, identity(2), { will });
  other.client.publish(ownTopic, payload, { retain: true });
  await expect.poll(() => host.bridge.counts().toys).toBe(1);
  await toy.client.unsubscribeAsync(ownTopic);
  await toy.client.subscribeAsync(ownTopic);
  await toy.settle();
  expect(toy.replies).toEqual([]);
});

test("neither a will nor a persistent session outlives a connection", async () => {
  const host = await runBridge();
  const will = { topic: "device-server", payload: '{"type":"hello"}' };
  const first = await mqttToy(host, identity(), { clean: false, will });
  await first.client.subscribeAsync(ownTopic, { qos: 1 });
  first.client.stream.destroy();
  await expect.poll(() => host.bridge.counts().toys).toBe(0);
  const second = await mqttToy(host, identity(), { clean: false });
  expect([second.client.connackPacket.sessionPresent, host.conversations]).toEqual([false, []]);
});

test.each(["one", "two"])("a toy that returns as instance %s replaces itself", async (instance) => {
  const host = await runBridge();
  const old = await mqttToy(host);
  await old.hello();
  const toy = await mqttToy(host, identity(), { clientId: mqttClientId(identity().mac, instance) });
  await toy.hello();
  await expect.poll(() => old.client.connected).toBe(false);
  await toy.settle();
  expect(host.conversations.map(({ link }) => link.closed.reason)).toEqual(["replaced", undefined]);
  expect(host.bridge.counts()).toEqual({ toys: 1, sessions: 1 });
});

test("a header that claims a huge packet ends the connection at once", async () => {
  const host = await runBridge();
  const toy = await mqttToy(host);
  toy.send("x".repeat(MAX_MESSAGE_BYTES - 100));
  await toy.hello();
  toy.client.stream.write(Buffer.from([0x30, 0xff, 0xff, 0xff, 0x7f]));
  await expect.poll(() => host.bridge.counts()).toEqual({ toys: 0, sessions: 0 });
});

test("a flood drops the noisy toy and no other", async () => {
  const host = await runBridge();
  const [quiet, noisy] = [await mqttToy(host), await mqttToy(host, identity(2))];
  noisy.client.stream.write(Buffer.alloc(6000, Buffer.from([0xc0, 0])));
  await quiet.hello();
  await expect.poll(() => host.bridge.counts()).toEqual({ toys: 1, sessions: 1 });
});

test("a toy that stops reading is dropped", async () => {
  const host = await runBridge();
  const toy = await mqttToy(host);
  await toy.hello();
  toy.client.stream.unpipe().pause();
  const [{ link }] = host.conversations;
  await expect
    .poll(() => {
      link.show({ type: "heard", text: "x".repeat(500_000) });
      return link.closed.reason;
    })
    .toBe("disconnected");
});

test("sockets that never log in make way for a toy, and time out", async () => {
  const host = await runBridge();
  const oldest = bareSocket(host);
  await once(oldest, "connect");
  const idle = Array.from({ length: MAX_UNAUTHENTICATED_CONNECTIONS - 1 }, () => bareSocket(host));
  await Promise.all(idle.map((socket) => once(socket, "connect")));
  await (await mqttToy(host)).hello();
  await expect.poll(() => oldest.destroyed).toBe(true);
  expect(idle.filter((socket) => socket.destroyed).length).toBe(0);

  host.clock.advance(MQTT_CONNECT_TIMEOUT_MS);
  await expect.poll(() => idle.every((socket) => socket.destroyed)).toBe(true);
  expect(host.bridge.counts()).toEqual({ toys: 1, sessions: 1 });
});
