import { randomUUID } from "node:crypto";
import { beforeEach, expect, test } from "vitest";
import { deliverEventsCall } from "../../schema/calls/deliver-events.ts";
import { toys } from "../../schema/tables/toys.ts";
import { localTime } from "../../schema/values/local-time.ts";
import { signIn } from "../../tests/support/accounts.ts";
import { useEdge } from "../../tests/support/edge.ts";

const edge = useEdge();
const BASE = "/toy/device/limits";
const macAddress = "AA:00:00:00:00:01";
const NONE = { quietHours: null, dailyMinutes: null, maxVolume: null };
const ALL = { quietHours: { from: "20:00", until: "07:00" }, dailyMinutes: 45, maxVolume: 60 };
/** Far from midnight whenever the test runs. */
const timeZone = Math.abs(new Date().getUTCHours() - 12) < 6 ? "Europe/London" : "Pacific/Fiji";
let parent = null;

const read = () => edge.admin.must("GET", `${BASE}/${macAddress}`);

function report(hostId, seconds, date = localTime(Date.now(), timeZone).date, mac = macAddress) {
  const data = { date, hostId, seconds };
  const events = [{ id: randomUUID(), type: "toy.play-time", at: Date.now(), mac, data }];
  return edge.host.call(deliverEventsCall, { events });
}

beforeEach(async () => {
  await edge.sql("delete from toys");
  parent = await signIn(edge);
  await edge.database
    .insert(toys)
    .values({ mac: macAddress, active: true, ownerId: parent.id, claimedAt: 500, timeZone });
});

test("a parent sets limits, changes one and lifts another, and the host is told", async () => {
  await parent.must("PUT", BASE, { macAddress, ...ALL });
  await expect.poll(() => edge.notices).toContainEqual({ type: "toy.changed", mac: macAddress });
  await parent.must("PUT", BASE, { macAddress, dailyMinutes: 0, quietHours: null });
  expect(await parent.must("GET", `${BASE}/${macAddress}`)).toEqual({
    macAddress,
    quietHours: null,
    dailyMinutes: 0,
    maxVolume: 60,
    timeZone,
    playedSecondsToday: 0,
  });
});

test("another parent can neither read nor change them", async () => {
  await parent.must("PUT", BASE, { macAddress, ...ALL });
  const other = await signIn(edge);
  const replies = [
    await other.get(`${BASE}/${macAddress}`),
    await other.put(BASE, { macAddress, ...NONE }),
  ];
  expect(replies.map(({ status }) => status)).toEqual([404, 404]);
  expect(await read()).toMatchObject(ALL);
});

test.each([
  { quietHours: { from: "8pm", until: "07:00" } },
  { quietHours: { from: "20:00", until: "24:00" } },
  { quietHours: { from: "20:00", until: "20:00" } },
  { quietHours: { from: "20:00" } },
  { dailyMinutes: -1 },
  { maxVolume: 101 },
  { dailyMinute: 30 },
])("%j is refused", async (change) => {
  expect((await parent.put(BASE, { macAddress, ...change })).status).toBe(400);
});

test("limits outlast a re-pairing, but not a change of hands", async () => {
  await parent.must("PUT", BASE, { macAddress, ...ALL });
  await edge.admin.must("POST", "/toy/device/claim", { macAddress });
  expect(await read()).toMatchObject(ALL);
  await edge.admin.must("PUT", "/toy/device", { macAddress, ownerId: (await signIn(edge)).id });
  expect(await read()).toMatchObject(NONE);
});

test("today's play time is the sum of each host's highest total", async () => {
  const [first, second] = [randomUUID(), randomUUID()];
  await report(first, 120);
  await report(first, 60);
  await report(second, 30);
  await report(second, 999, "2020-01-01");
  await report(second, 999, undefined, "AA:00:00:00:00:99");
  expect((await read()).playedSecondsToday).toBe(150);
});

test("the schedule forgets the play time of days gone by", async () => {
  await report(randomUUID(), 10);
  await report(randomUUID(), 20, "2020-01-01");
  await edge.runScheduled();
  expect(await edge.sql("select seconds from play_times")).toEqual([{ seconds: 10 }]);
});
