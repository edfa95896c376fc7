import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { readSettings } from "../../schema/values/settings.ts";
import { tone } from "../../tests/support/audio.ts";
import { identity, runBridge, TOY_SECRET } from "../../tests/support/bridge.ts";
import { mqttToy, webSocketToy } from "../../tests/support/raw-toys.ts";
import { BridgeSettings } from "./settings.ts";

test.each([
  ["MQTT", mqttToy, "Not authorized"],
  ["WebSocket", webSocketToy, "401"],
])(
  "a revoked toy is dropped from %s and needs new credentials",
  async (_name, connect, refusal) => {
    const host = await runBridge();
    const { mac } = identity();
    await (await connect(host)).hello();
    host.notify({ type: "toy.revoked", mac, generation: 2 });
    host.notify({ type: "toy.revoked", mac, generation: 1 });
    expect(host.conversations[0].link.closed.reason).toBe("revoked");
    await expect(connect(host, identity(1, 1))).rejects.toThrow(refusal);

    await (await connect(host, identity(1, 2))).hello();
    host.notify({ type: "toy.revoked", mac, generation: 2 });
    expect(host.bridge.counts()).toEqual({ toys: 1, sessions: 1 });
  },
);

test("a port in use gives Node's own error, and the other port is freed", async () => {
  const [{ bridge: busy }, { bridge: spare }] = [await runBridge(), await runBridge()];
  await spare.close();
  const taken = { code: "EADDRINUSE" };
  await expect(runBridge({ UDP_PORT: busy.udpPort })).rejects.toMatchObject(taken);
  await expect(
    runBridge({ MQTT_PORT: busy.mqttPort, UDP_PORT: spare.udpPort }),
  ).rejects.toMatchObject({ ...taken, port: busy.mqttPort });
  expect((await runBridge({ UDP_PORT: spare.udpPort })).bridge.udpPort).toBe(spare.udpPort);
});

test("closing the bridge releases every toy and says goodbye", async () => {
  const host = await runBridge();
  const [one, other] = [await mqttToy(host), await webSocketToy(host, identity(2))];
  await one.hello();
  await other.hello();
  host.conversations[1].link.speak().write(tone(440, 600, 24_000));
  await host.bridge.close();
  await expect
    .poll(() => one.replies.at(-1))
    .toMatchObject({ type: "goodbye", reason: "shutdown" });
  expect(await other.closed).toEqual({ code: 1000, reason: "shutdown" });
  expect(other.replies.at(-1)).toMatchObject({ type: "tts", state: "stop" });
});

test("a draining bridge keeps its sessions, and begins no other", async () => {
  const host = await runBridge();
  const [talking, late] = [await mqttToy(host), await mqttToy(host, identity(2))];
  await talking.hello();
  expect(host.bridge.ready).toBe(true);
  host.bridge.drain();
  late.send({ type: "hello" });
  await late.settle();
  expect(late.replies).toMatchObject([{ type: "alert", status: "Busy" }]);
  expect([host.bridge.ready, host.bridge.counts().sessions]).toEqual([false, 1]);
});

test("500 cycles of connect, hello and drop leave no session, socket or timer", async () => {
  const host = await runBridge({ HELLOS_PER_MINUTE: 1000 });
  const sockets = () => process.getActiveResourcesInfo().filter((kind) => kind === "TCPSocketWrap");
  async function visit(cycle) {
    const toy = await (cycle % 2 ? mqttToy : webSocketToy)(host, identity(cycle % 25));
    await toy.hello();
    const { link } = host.conversations.pop();
    link.speak().write(tone(440, 120, 24_000));
    host.clock.advance(100);
    toy.socket?.terminate();
    toy.client?.stream.destroy();
    return new WeakRef(link);
  }
  const links = [];
  for (let cycle = 0; cycle < 500; cycle++) {
    links.push(await visit(cycle));
  }
  await expect.poll(host.bridge.counts).toEqual({ toys: 0, sessions: 0 });
  await expect.poll(sockets).toEqual([]);
  expect(host.clock.pendingTimers).toBe(0);

  setFlagsFromString("--expose-gc");
  const collectGarbage = runInNewContext("gc");
  await expect
    .poll(() => {
      collectGarbage();
      return links.filter((link) => link.deref()).length;
    })
    .toBe(0);
});

test.each([
  [{ ADVERTISED_ADDRESS: "192.0.2.1:8884" }, "ADVERTISED_ADDRESS: expected an IPv4 address"],
  [{ LISTEN_ADDRESS: "all" }, "LISTEN_ADDRESS: expected an IP address"],
  [{ AUDIO_LEAD_FRAMES: "50" }, "AUDIO_LEAD_FRAMES: expected a whole number from 0 to 30"],
])("%j is refused by name", (environment, message) => {
  expect(() => readSettings(BridgeSettings, { TOY_SECRET, ...environment })).toThrow(message);
});
