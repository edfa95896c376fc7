import { expect, test } from "vitest";
import { median } from "../../bench/statistics.ts";
import { DEMO_UIDS } from "../../schema/values/demo-uids.ts";
import { greet, speech, TELL_A_STORY, usePlayroom } from "../e2e/playroom.ts";
import { footprint, hostMetrics, measure, probed } from "./processes.ts";
import { FULL_SIZE, report, sized } from "./size.ts";

/**
 * The probe cannot make workerd collect, and left alone it lets hundreds of megabytes of garbage
 * gather first. With every collection a full one, its size follows what it really holds.
 */
const COLLECT_FULLY = { MINIFLARE_WORKERD_V8_FLAGS: "--gc-global --max-semi-space-size=4" };

const room = usePlayroom({ ...probed(), ...COLLECT_FULLY });

const PERIODS = sized(2, 20);
const PERIOD_MS = sized(1, 60_000);
const TOYS_A_LANE = sized(1, 6);
const NODE_PARTS = ["host", "edge", "database"];

/** Ways for a visit to end. Each toy then loses its power, with no goodbye unless it says one. */
const VISITS = [
  async function saysGoodbye(toy) {
    await greet(toy);
    await toy.say(speech(440));
    await toy.nextReply();
    toy.goodbye();
  },
  async function leavesInMidStory(toy) {
    await greet(toy);
    await toy.say(speech(TELL_A_STORY));
    await toy.until("the story", () => toy.isPlaying);
  },
  async function leavesBeforeTheGreeting(toy) {
    await toy.press();
    await toy.hello();
  },
  async function tapsCards(toy) {
    await toy.tap("DEADBEEF");
    await toy.tap(DEMO_UIDS.musicBox);
    await toy.tap(DEMO_UIDS.sky);
    await toy.nextReply();
  },
];

/** One lane for each kind of visit on each transport. Its toys take turns. */
async function setUpLanes() {
  const lanes = ["mqtt", "websocket"].flatMap((transport) =>
    VISITS.map(async (visit) => {
      const identities = [];
      while (identities.length < TOYS_A_LANE) {
        const toy = await room.bootToy({ transport, childName: "Asha" });
        identities.push({ mac: toy.mac, clientId: toy.flash.clientId });
        toy.powerOff();
      }
      return { visit, identities, visits: 0, failures: [] };
    }),
  );
  return Promise.all(lanes);
}

async function runLane(lane, deadline) {
  do {
    const toy = room.unbox(lane.identities[lane.visits++ % TOYS_A_LANE]);
    const pause = new Promise((resolve) => setTimeout(resolve, sized(0, 3000)));
    await toy
      .boot()
      .then(() => lane.visit(toy))
      .catch((error) => lane.failures.push(`${lane.visit.name}: ${error.message}`));
    toy.powerOff();
    await pause;
  } while (performance.now() < deadline);
}

async function sampleAtRest() {
  await expect
    .poll(() => hostMetrics(room.stack))
    .toMatchObject({
      cheeko_toys_connected: 0,
      cheeko_sessions_open: 0,
      cheeko_conversations_open: 0,
      cheeko_outbox_events: 0,
    });
  await expect.poll(() => room.gemini.openSockets).toBe(0);
  if (FULL_SIZE) {
    // workerd keeps idle connections for a few seconds. A poll by the host may hold one more.
    const databaseSockets = async () => (await measure(room.stack, "database")).sockets;
    await expect.poll(databaseSockets, { timeout: 40_000, interval: 1000 }).toBeLessThanOrEqual(2);
  }
  const sample = {};
  for (const name of NODE_PARTS) {
    sample[name] = await measure(room.stack, name);
  }
  for (const name of FULL_SIZE ? [...NODE_PARTS, "workerd"] : []) {
    sample[name] = { ...sample[name], ...footprint(room.stack, name) };
  }
  return sample;
}

/** A median, since a loop of the host's that is calling the edge has no timer at that moment. */
async function usualHostTimers() {
  const counts = [];
  while (counts.length < 15) {
    counts.push((await measure(room.stack, "host")).timers);
  }
  return median(counts);
}

/** A leak raises the floor, which a passing request or a late collection does not. */
function rise(samples, name, figure) {
  const quarter = samples.length / 4;
  const floor = (from) =>
    Math.min(...samples.slice(from, from + quarter).map((sample) => sample[name][figure]));
  return floor(3 * quarter) - floor(quarter);
}

test("toys that come and go leave memory, sockets and timers flat", {
  timeout: sized(180_000, 30 * 60_000),
}, async () => {
  const lanes = await setUpLanes();
  const samples = [];
  let timersAtFirst = null;
  const start = performance.now();
  for (let period = 1; period <= PERIODS; period++) {
    await Promise.all(lanes.map((lane) => runLane(lane, start + period * PERIOD_MS)));
    samples.push(await sampleAtRest());
    timersAtFirst ??= await usualHostTimers();
    const visits = lanes.reduce((sum, lane) => sum + lane.visits, 0);
    report(`Churn, minute ${period}`, { visits, ...samples.at(-1) });
  }

  expect.soft(lanes.flatMap(({ failures }) => failures)).toEqual([]);
  await expect.poll(usualHostTimers, { timeout: 40_000 }).toBeLessThanOrEqual(timersAtFirst);
  if (FULL_SIZE) {
    for (const name of NODE_PARTS) {
      expect.soft(rise(samples, name, "heapMB"), `${name} heap`).toBeLessThan(2);
      expect.soft(rise(samples, name, "timers"), `${name} timers`).toBeLessThan(3);
    }
    for (const name of [...NODE_PARTS, "workerd"]) {
      expect.soft(rise(samples, name, "descriptors"), `${name} descriptors`).toBeLessThan(8);
      expect.soft(rise(samples, name, "residentMB"), `${name} memory`).toBeLessThan(30);
    }
  }
});
