import { expect, onTestFinished, test } from "vitest";
import { SoftwareToy } from "../../simulator/software-toy.ts";
import { speech } from "../e2e/playroom.ts";
import { startGemini } from "../stand-ins/gemini.ts";
import { startJsonService } from "../stand-ins/json-service.ts";
import { TOY_SECRET, useEdge, WEBHOOK_SECRET } from "../support/edge.ts";
import { startAgent } from "./agent.ts";

const edge = useEdge();
const NEW_WEBHOOK = `whsec_${btoa("the webhook secret that comes next")}`;
const NEW_TOY = `whsec_${btoa("the toy secret that comes after it")}`;

/** Accept the new secret, then sign with it, then drop the old one. */
const STEPS = [
  { WEBHOOK_SECRET: `${WEBHOOK_SECRET},${NEW_WEBHOOK}`, TOY_SECRET: `${TOY_SECRET},${NEW_TOY}` },
  { WEBHOOK_SECRET: `${NEW_WEBHOOK},${WEBHOOK_SECRET}`, TOY_SECRET: `${NEW_TOY},${TOY_SECRET}` },
  { WEBHOOK_SECRET: NEW_WEBHOOK, TOY_SECRET: NEW_TOY },
];

/** Passes signed calls on to wherever `target` is now, and keeps the status of each answer. */
async function startRelay(target) {
  const statuses = [];
  const relay = await startJsonService(async ({ method, path, headers, body }) => {
    const signed = Object.entries(headers).filter(([name]) => /^webhook-|^content-type/.test(name));
    const reply = await fetch(target() + path, {
      method,
      headers: signed,
      body: JSON.stringify(body),
    });
    statuses.push(reply.status);
    return [reply.status, await reply.json()];
  });
  onTestFinished(() => relay.close());
  return { url: relay.url, statuses };
}

test("both secrets rotate during one conversation, and no call in either direction is refused", {
  timeout: 240_000,
}, async () => {
  const gemini = await startGemini({ reply: { heard: "Hello.", say: "Hello!", ms: 120 } });
  onTestFinished(() => gemini.close());
  await edge.admin.must("POST", "/toy/admin/character", { name: "Cheeko", prompt: "Be kind." });
  let live = edge;
  const toEdge = await startRelay(() => live.url);
  const agent = await startAgent({
    ...gemini.settings,
    EDGE_URL: toEdge.url,
    HELLOS_PER_MINUTE: 1000,
  });
  const toHost = await startRelay(() => agent.url);

  async function deploy(secrets) {
    const MQTT_ENDPOINT = `127.0.0.1:${agent.ports.mqtt}`;
    live = await edge.startIsolate({ ...secrets, HOST_URL: toHost.url, MQTT_ENDPOINT });
  }
  async function bootToy() {
    const toy = new SoftwareToy({ edgeUrl: live.url, mode: "manual" });
    onTestFinished(() => toy.powerOff());
    await toy.boot();
    return toy;
  }
  await deploy({});
  const toy = await bootToy();
  const sleeper = await bootToy();

  let turns = 0;
  let rotating = true;
  onTestFinished(() => {
    rotating = false;
  });
  const rename = ({ admin }) =>
    admin.must("PUT", "/toy/device", { macAddress: sleeper.mac, name: "Teddy" });
  async function keepTalking() {
    while (rotating) {
      await toy.say(speech(440));
      await toy.nextReply();
      turns++;
    }
  }
  async function trafficFlowsBothWays() {
    const [calls, notices] = [toEdge.statuses.length, toHost.statuses.length];
    await rename(live);
    await expect.poll(() => toHost.statuses.length).toBeGreaterThan(notices);
    await expect.poll(() => toEdge.statuses.length, { timeout: 60_000 }).toBeGreaterThan(calls);
  }
  const talking = keepTalking();

  expect((await agent.reload({ WEBHOOK_SECRET: "a slip" })).msg).toBe(
    "The secrets stay as they were",
  );
  for (const secrets of STEPS) {
    expect((await agent.reload(secrets)).msg).toBe("The secrets were read again");
    await trafficFlowsBothWays();
    await deploy(secrets);
    await trafficFlowsBothWays();
    const newcomer = await bootToy();
    await newcomer.press();
    expect(newcomer.hasSession).toBe(true);
  }
  rotating = false;
  await talking;

  expect(new Set([...toEdge.statuses, ...toHost.statuses])).toEqual(new Set([200]));
  await expect
    .poll(() => edge.sql("select count(*) as lines from transcript_lines group by conversation_id"))
    .toEqual([{ lines: 2 * turns }]);

  const leftBehind = await edge.startIsolate({ HOST_URL: toHost.url });
  await rename(leftBehind);
  await expect.poll(() => toHost.statuses).toContain(401);
});
