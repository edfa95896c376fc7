import { expect, test } from "vitest";
import { decodeAll, spokenPackets } from "../../../tests/support/bridge.ts";
import { wiredBridge } from "../../../tests/support/wired-toy.ts";

const packets = spokenPackets([440], 12);
const start = (mode) => ({ type: "listen", state: "start", mode });
const stop = { type: "listen", state: "stop" };
const audio = (count) => Array(count).fill("audio");

function listening() {
  const { clock, connect } = wiredBridge();
  const toy = connect();
  return { clock, toy, ...toy.hello() };
}

test.each(["auto", "manual", "realtime"])(
  "audio that overtakes listen start (%s) is kept",
  (mode) => {
    const { clock, toy, events, heard } = listening();
    toy.speak(packets.slice(0, 4));
    clock.advance(400);
    toy.send(start(mode));
    toy.speak(packets.slice(4));
    expect(events[0]).toEqual({ type: "listening", mode });
    expect(heard()).toEqual(decodeAll(packets, 16_000));
  },
);

test.each([stop, { type: "speech_end" }])("audio that trails $type belongs to the turn", (end) => {
  const { clock, toy, types } = listening();
  toy.send(start("manual"));
  toy.send(end);
  for (const packet of packets.slice(0, 3)) {
    clock.advance(150);
    toy.speak([packet]);
  }
  clock.advance(180);
  expect(types()).toEqual(["listening", ...audio(3), "speech-end"]);
});

test("a turn whose audio a stalled host reads after the tail has passed is whole", () => {
  const { clock, toy, types } = listening();
  toy.send(start("manual"));
  toy.send(stop);
  clock.behindOnInput(() => {
    clock.advance(1000);
    toy.speak(packets);
  });
  clock.advance(0);
  expect(types()).toEqual(["listening", ...audio(12), "speech-end"]);
});

test("a last packet that is read just after listen stop is in the turn, which ends at once", () => {
  const { clock, toy, types } = listening();
  toy.send(start("manual"));
  toy.speak(packets.slice(0, 1));
  clock.advance(60);
  clock.behindOnInput(() => {
    toy.send(stop);
    toy.speak(packets.slice(1, 2));
  });
  expect(types()).toEqual(["listening", ...audio(2), "speech-end"]);
});

test("a toy that never says listen start is heard all the same", () => {
  const { clock, toy, types } = listening();
  toy.speak(packets.slice(0, 2));
  clock.advance(1000);
  expect(types()).toEqual(["listening", ...audio(2)]);
});

test("repeated messages make one turn", () => {
  const { clock, toy, types } = listening();
  for (const message of [start("manual"), start("manual"), stop, stop, { type: "speech_end" }]) {
    toy.send(message);
  }
  clock.advance(1000);
  toy.send(stop);
  clock.advance(1000);
  expect(types()).toEqual(["listening", "speech-end"]);
});

test("a quick second press ends the first turn before it starts the next", () => {
  const { clock, toy, types } = listening();
  for (const message of [start("manual"), stop, start("manual")]) {
    toy.send(message);
  }
  clock.advance(1000);
  expect(types()).toEqual(["listening", "speech-end", "listening"]);
});

test("stragglers start no manual turn, and only recent audio joins the next", () => {
  const { clock, toy, types } = listening();
  toy.send(start("manual"));
  toy.send(stop);
  clock.advance(500);
  toy.speak(packets);
  clock.advance(5000);
  toy.speak(packets.slice(0, 1));
  toy.send(start("manual"));
  expect(types()).toEqual(["listening", "speech-end", "listening", "audio"]);
});

test("a microphone that stays open after speech_end delays the end briefly and loses nothing", () => {
  const { clock, toy, types } = listening();
  toy.send(start("realtime"));
  toy.send({ type: "speech_end" });
  for (const packet of [...packets, ...packets]) {
    clock.advance(60);
    toy.speak([packet]);
  }
  expect(types()).toEqual(["listening", ...audio(12), "speech-end", "listening", ...audio(12)]);
});

test("listen start after a reply is a new turn", () => {
  const { toy, link, types } = listening();
  toy.send(start("auto"));
  link.speak().end();
  toy.send(start("auto"));
  expect(types()).toEqual(["listening", "listening"]);
});

test.each([0, 5, 12])(
  "the wake word is not heard, with %i packets ahead of its message",
  (ahead) => {
    const { clock, toy, types } = listening();
    toy.speak(packets.slice(0, ahead));
    toy.send({ type: "listen", state: "detect", text: "Hi Cheeko" });
    toy.send(start("auto"));
    clock.advance(20);
    toy.speak(packets.slice(ahead));
    clock.advance(160);
    toy.speak(packets.slice(0, 1));
    expect(types()).toEqual(["wake-word", "listening", "audio"]);
  },
);

/** A press of 500 ms, in which six packets leave. Gives the wait for its end, and what it held. */
function pushToTalk({ clock, toy, events }, delayOf) {
  const seen = events.length;
  toy.send(start("manual"));
  for (const [index, packet] of packets.slice(0, 6).entries()) {
    clock.after(180 + index * 60 + delayOf(index), () => toy.speak([packet]));
  }
  clock.advance(500);
  toy.send(stop);
  let waitedMs = 0;
  for (; events.at(-1).type !== "speech-end"; waitedMs++) {
    clock.advance(1);
  }
  const heard = events.slice(seen).filter(({ type }) => type === "audio").length;
  clock.advance(5000);
  return { waitedMs, heard };
}

test.each([
  ["a good network", () => 0, 0],
  ["a little jitter", (index) => (index % 2) * 15, 0],
  ["an early stall that has passed", (index) => (index === 1 ? 50 : 0), 0],
  ["a late last packet", (index) => (index === 5 ? 150 : 0), 310],
  ["audio that always lags the messages", () => 100, 260],
])(
  "with %s, a turn is whole and its end waits no longer than it must",
  (_name, delayOf, waitedMs) => {
    expect(pushToTalk(listening(), delayOf)).toEqual({ waitedMs, heard: 6 });
  },
);

test("a toy whose audio once trailed unannounced is waited for from then on", () => {
  const session = listening();
  const turns = [pushToTalk(session, () => 30), pushToTalk(session, () => 30)];
  expect(turns).toEqual([
    { waitedMs: 0, heard: 5 },
    { waitedMs: 190, heard: 6 },
  ]);
});
