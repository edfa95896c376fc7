import { connectAsync } from "mqtt";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { systemClock } from "../../agent-node/platform/clock.ts";
import { runBridge } from "../support/bridge.ts";
import { signedId } from "../support/wired-fleet.ts";
import { startMosquitto } from "./mosquitto-server.ts";

let broker = null;
beforeAll(async () => {
  broker = await startMosquitto();
});
afterAll(() => broker?.close());

const TOYS_URL = "mqtts://127.0.0.1:8883";
const HELLO = '{"type":"hello"}';

/** A client that asks for every topic, and lists those that it is given. */
async function client(url, options = {}) {
  const mqtt = await connectAsync(url, { ca: broker.pem, reconnectPeriod: 0, ...options }, false);
  onTestFinished(() => void mqtt.end(true));
  const topics = [];
  mqtt.on("message", (topic) => topics.push(topic));
  await mqtt.subscribeAsync(["#", "$SYS/#"], { qos: 1 });
  // The answer to this comes after all that the broker had for the client before it.
  const settle = () => mqtt.unsubscribeAsync("nothing");
  const send = (topic, text = HELLO) => mqtt.publishAsync(topic, text, { qos: 1 });
  return { mqtt, topics, settle, send };
}

test("a toy can neither read nor write another's topics, nor the hosts'", async () => {
  const [one, other] = [signedId(1), signedId(2)];
  const host = await client(broker.hostsUrl);
  const toy = await client(TOYS_URL, { clientId: one });
  // The hosts' user name opens nothing on this listener.
  const nosy = await client(TOYS_URL, { clientId: other, username: "cheeko-host" });
  const wild = await client(TOYS_URL, { clientId: "+" });

  const theirs = [`devices/up/${one}`, `devices/p2p/${one}`];
  for (const topic of [...theirs, "cheeko/hosts", "internal/server-ingest", "device-server"]) {
    await nosy.send(topic);
    await wild.send(topic);
  }
  await toy.send(`devices/up/${one}`);
  await host.send(`devices/p2p/${one}`);
  await host.send("cheeko/hosts");
  const all = [host, toy, nosy, wild];
  await Promise.all(all.map(({ settle }) => settle()));
  expect(all.map(({ topics }) => topics)).toEqual([
    [`devices/up/${one}`, "cheeko/hosts"],
    [`devices/p2p/${one}`],
    [],
    [],
  ]);
  expect(broker.log).not.toContain("GID_");
});

test("nothing of another's is kept for a toy that is away", async () => {
  const options = { clientId: signedId(3), clean: false };
  await (await client(TOYS_URL, options)).mqtt.endAsync();
  await (await client(broker.hostsUrl)).send(`devices/p2p/${signedId(1)}`);
  const back = await client(TOYS_URL, options);
  await back.settle();
  expect(back.topics).toEqual([]);
});

test("a host answers a signed client id, and not one that only looks like it", async () => {
  const { bridge } = await runBridge({ MQTT_URL: broker.hostsUrl }, systemClock);
  await expect.poll(() => bridge.ready).toBe(true);
  const ids = [signedId(2).replace("_02@@@", "_01@@@"), signedId(2)];
  const toys = [];
  for (const clientId of ids) {
    toys.push(await client(TOYS_URL, { clientId }));
    await toys.at(-1).send(`devices/up/${clientId}`);
  }
  await expect.poll(() => toys[1].topics).toEqual([`devices/p2p/${ids[1]}`]);
  expect([toys[0].topics, bridge.counts().toys]).toEqual([[], 1]);
});

test("a host with the wrong password is not ready, and says why once, without it", async () => {
  const MQTT_URL = broker.hostsUrl.replace("word", "wrong");
  const { bridge, logs } = await runBridge({ MQTT_URL }, systemClock);
  expect(bridge.ready).toBe(false);
  expect(logs.flatMap(({ cause }) => cause ?? [])).toEqual(["Connection refused: Not authorized"]);
  expect(JSON.stringify(logs)).not.toContain("wrong");
});
