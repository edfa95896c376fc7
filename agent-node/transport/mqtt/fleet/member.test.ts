import * as fc from "fast-check";
import { expect, test } from "vitest";
import { mqttClientId } from "../../../../schema/values/toy-credentials.ts";
import { card, identity } from "../../../../tests/support/bridge.ts";
import { signedId, wiredFleet } from "../../../../tests/support/wired-fleet.ts";

const LISTEN = { type: "listen", state: "start", mode: "manual" };
const answerers = (toys) =>
  toys.map((toy) =>
    toy
      .hello()
      .flatMap(({ by }) => by ?? [])
      .join(),
  );
const manyToys = (fleet, count) => Array.from({ length: count }, (_, index) => fleet.toy(index));

/** Twelve toys in sessions on host a, and a host b that came later. */
function busyAndSpare() {
  const fleet = wiredFleet();
  const busy = fleet.addHost("a");
  const toys = manyToys(fleet, 12);
  const sessions = toys.map((toy) => toy.hello()[0].session_id);
  return { fleet, busy, toys, sessions, spare: fleet.addHost("b") };
}

test("each toy is answered by one host, and the hosts share the toys", () => {
  const fleet = wiredFleet();
  const hosts = ["a", "b", "c"].map((name) => fleet.addHost(name));
  expect(new Set(answerers(manyToys(fleet, 150)))).toEqual(new Set(["a", "b", "c"]));
  expect(Math.min(...hosts.map(({ registry }) => registry.size))).toBeGreaterThan(35);
});

test("a host that joins takes no toy out of its session", () => {
  const { busy, spare, toys } = busyAndSpare();
  expect(toys.flatMap((toy) => toy.send(LISTEN))).toEqual([]);
  expect(busy.conversations.map(({ types }) => types())).toEqual(toys.map(() => ["listening"]));
  expect(spare.registry.size).toBe(0);
});

test("toys that have gone quiet are shared out afresh", () => {
  const { fleet, busy, toys } = busyAndSpare();
  for (const toy of toys) {
    toy.send({ type: "goodbye" });
  }
  fleet.wait(35);
  expect(busy.registry.size).toBe(0);
  expect(new Set(answerers(toys))).toEqual(new Set(["a", "b"]));
});

test("a card's hello reaches the host that keeps the card, though others have joined", async () => {
  const fleet = wiredFleet();
  const first = fleet.addHost("a");
  first.cards.set("04AA", card("04AA", "prompt"));
  const toys = manyToys(fleet, 8);
  for (const toy of toys) {
    toy.send({ type: "card_lookup", rfid_uid: "04AA" });
  }
  await expect.poll(() => first.recorded.length).toBe(8);
  fleet.addHost("b");
  answerers(toys);
  expect(first.conversations.map(({ types }) => types())).toEqual(toys.map(() => ["card"]));
});

test.each([
  ["kill", 0],
  ["vanish", 40],
])("after a host's %s, its toys get one goodbye and then another host", (end, seconds) => {
  const { fleet, busy, toys, sessions } = busyAndSpare();
  fleet.addHost("c");
  busy[end]();
  fleet.wait(seconds);
  expect(toys.map((toy) => toy.news())).toEqual(
    sessions.map((session_id) => [{ type: "goodbye", session_id, reason: "session_expired" }]),
  );
  expect(new Set(answerers(toys))).toEqual(new Set(["b", "c"]));
});

test("a host that was given up for dead lets go of its toys, and joins again", () => {
  const { fleet, busy } = busyAndSpare();
  fleet.publish("cheeko/hosts", { type: "gone", host: "a" });
  fleet.wait(1);
  expect([busy.registry.size, busy.member.ready]).toEqual([0, true]);
});

test("a draining host keeps a session until the toy's next hello, which goes elsewhere", () => {
  const { busy, toys } = busyAndSpare();
  busy.drain();
  toys[0].send(LISTEN);
  expect(busy.conversations[0].types()).toEqual(["listening"]);
  expect(new Set(answerers(toys))).toEqual(new Set(["b"]));
  expect([busy.registry.size, busy.member.ready]).toEqual([0, false]);
});

test("when the only host drains, a toy is told to try again", () => {
  const fleet = wiredFleet();
  fleet.addHost("a").drain();
  expect(fleet.toy().hello()).toMatchObject([{ type: "alert", status: "Busy" }]);
});

test("however hosts come, drain and die, one answers each hello and one has the session", async () => {
  const step = fc.tuple(fc.constantFrom("add", "join", "drain", "kill", "wait"), fc.nat(3));
  const story = fc.property(fc.array(step, { maxLength: 10 }), (steps) => {
    const fleet = wiredFleet();
    const hosts = [fleet.addHost("steady")];
    const toys = manyToys(fleet, 4);
    for (const [index, [action, number]] of steps.entries()) {
      if (action === "add" || action === "join") {
        hosts.push(fleet.addHost(`host-${index}`, { joinSeconds: action === "add" ? 1 : 0 }));
      } else if (action === "wait") {
        fleet.wait(number * 15);
      } else if (action === "kill") {
        hosts.splice(number + 1, 1)[0]?.kill();
      } else {
        hosts[number + 1]?.drain();
      }
      expect(answerers(toys).filter((names) => !/^[\w-]+$/.test(names))).toEqual([]);
      expect(hosts.reduce((sum, { registry }) => sum + registry.size, 0)).toBe(4);
    }
  });
  await fc.assert(story, { numRuns: 20 });
});

test.each([
  ["is not signed", mqttClientId(identity().mac, "one")],
  ["has another toy's signature", signedId(2).replace("_02@@@", "_01@@@")],
  ["names a later generation", signedId(1).replace("GID_0", "GID_1")],
  ["has more after it", `${signedId(1)}@@@#`],
])("a client id that %s gets no answer", (_fault, clientId) => {
  const fleet = wiredFleet();
  const host = fleet.addHost("a");
  expect([fleet.toy(1, clientId).hello(), host.registry.size]).toEqual([[], 0]);
});

test("a revoked toy is cut off, and its new client id works", () => {
  const fleet = wiredFleet();
  const host = fleet.addHost("a");
  const toy = fleet.toy();
  toy.hello();
  host.registry.revoke(identity(1, 1));
  expect(toy.hello()).toMatchObject([{ type: "goodbye", reason: "revoked" }]);
  expect(answerers([fleet.toy(1, signedId(1, 1))])).toEqual(["a"]);
});

test.each([{ type: "hello" }, '{"type":"hello"}'])(
  "an envelope of %j counts on the broker's own topic, and not from a toy",
  (hello) => {
    const fleet = wiredFleet();
    const host = fleet.addHost("a");
    const envelope = { sender_client_id: signedId(1), orginal_payload: hello };
    fleet.toy(2).send(envelope);
    fleet.publish("device-server", envelope);
    expect(host.registry.size).toBe(0);
    fleet.publish("internal/server-ingest", envelope);
    expect(fleet.toy(1).news()).toMatchObject([{ type: "hello" }]);
  },
);

test("no message on any topic upsets a host", async () => {
  const fleet = wiredFleet();
  fleet.addHost("a");
  const topic = fc.constantFrom(
    "cheeko/hosts",
    "internal/server-ingest",
    `devices/up/${signedId()}`,
  );
  await fc.assert(
    fc.property(topic, fc.jsonValue(), (to, message) => void fleet.publish(to, message)),
  );
  expect(answerers([fleet.toy(2)])).toEqual(["a"]);
});
