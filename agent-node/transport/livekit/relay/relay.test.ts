import { setImmediate as nextTurn } from "node:timers/promises";
import { pino } from "pino";
import { expect, test } from "vitest";
import { tone } from "../../../../tests/support/audio.ts";
import { FakeLink } from "../../../../tests/support/fake-link.ts";
import { ManualClock } from "../../../../tests/support/manual-clock.ts";
import { BridgeRelay } from "./bridge-relay.ts";
import { RelayLink } from "./link.ts";

/** The relay's two ends, each handing its packets straight to the other. */
function relay() {
  const services = { clock: new ManualClock(), log: pino({ level: "silent" }) };
  const listeners = [];
  const end = (side) => ({
    listen: (listener) => {
      listeners[side] = listener;
    },
    send: (packet) => listeners[1 - side](packet),
    end: () => {},
  });
  const toy = new FakeLink({ mac: "02:00:00:AA:BB:01", generation: 0 }, services.clock);
  const bridge = new BridgeRelay(toy, end(0), services);
  const agent = new RelayLink(toy.toy, end(1), services);
  const events = [];
  async function pass(ms = 0) {
    await nextTurn();
    services.clock.advance(ms);
    await nextTurn();
  }
  const begin = () => agent.begin(() => (event) => events.push(event));
  return { toy, bridge, agent, events, pass, begin };
}

test("a turn spoken before the agent comes arrives whole, with its end last", async () => {
  const { bridge, events, pass, begin } = relay();
  const turn = [
    { type: "listening", mode: "manual" },
    { type: "audio", pcm: tone(300, 60, 16_000) },
    { type: "speech-end" },
  ];
  for (const event of turn) {
    bridge.forward(event);
  }
  begin();
  await pass();
  expect(events).toEqual(turn);
});

test("a typed turn reaches the agent", async () => {
  const { bridge, events, pass, begin } = relay();
  begin();
  bridge.forward({ type: "typed", text: "why do cats purr" });
  await pass();
  expect(events).toEqual([{ type: "typed", text: "why do cats purr" }]);
});

test("a long source is held back until the toy has played most of it", async () => {
  const { agent, pass, begin } = relay();
  begin();
  const utterance = agent.speak();
  utterance.write(tone(300, 5000, 24_000));
  utterance.end();
  const steps = [];
  void utterance.ready().then(() => steps.push(`ready at ${utterance.playedMs}`));
  void utterance.done.then((outcome) => steps.push(`${outcome} at ${utterance.playedMs}`));
  for (let ms = 0; ms < 5000; ms += 250) {
    await pass(250);
  }
  expect(steps).toEqual(["ready at 2000", "played at 5000"]);
});

test("an interrupt stops the speech that crossed it on the way", async () => {
  const { toy, bridge, agent, pass, begin } = relay();
  begin();
  await pass();
  bridge.forward({ type: "interrupt" });
  const utterance = agent.speak();
  utterance.write(tone(300, 600, 24_000));
  await pass();
  expect([await utterance.done, toy.latest.state]).toEqual(["cancelled", "cancelled"]);
});

test("a toy's refusal, and its reason for closing, reach the agent", async () => {
  const { toy, agent, pass, begin } = relay();
  begin();
  await expect(agent.tools.call("self.reboot")).rejects.toMatchObject({ kind: "refused" });
  toy.close("goodbye");
  await pass();
  expect(agent.closed.reason).toBe("goodbye");
});
