import { expect, test } from "vitest";
import { decodeAll, spokenPackets } from "../../../tests/support/bridge.ts";
import { wiredBridge } from "../../../tests/support/wired-toy.ts";

const packets = spokenPackets([440], 60);
const recording = packets.slice(0, 33);
const detect = (text) => ({ type: "listen", state: "detect", text });
const start = (mode) => ({ type: "listen", state: "start", mode });
const stop = { type: "listen", state: "stop" };

function inSession(settings = {}) {
  const { clock, connect } = wiredBridge(settings);
  const toy = connect();
  function stream(audio, everyMs = 60) {
    for (const packet of audio) {
      clock.advance(everyMs);
      toy.speak([packet]);
    }
  }
  return { clock, toy, stream, ...toy.hello() };
}

test.each([
  ...["hi cheeko", "Hey, Cheeko!", "CHEEKO", "hello baby", "你好小智", "嗨，乐鑫", "Hi,ESP"],
  ...[
    "Ｈｉ，ＥＳＰ",
    "Hi,Lily or Hi,莉莉",
    "Ni3Hao3Xiao3Zhi4",
    "Alexa",
    "Computer",
    "  ",
    undefined,
  ],
])("%j only wakes the toy", (text) => {
  const { toy, types } = inSession();
  toy.send(detect(text));
  expect(types()).toEqual(["wake-word"]);
});

test.each(["seven", "louder", "7", "hi", "🐱", "hey cheeko, why do cats purr?", "猫为什么打呼噜"])(
  "%j is a typed turn",
  (text) => {
    const { toy, events } = inSession();
    toy.send(detect(text));
    expect(events).toEqual([{ type: "typed", text }]);
  },
);

test("WAKE_WORDS adds a maker's own to the known ones", () => {
  const { toy, clock, types } = inSession({ WAKE_WORDS: "Wakey Bear, hola osito," });
  for (const text of ["wakey bear!", "¡Hola, Osito!", "Hi Cheeko", "?"]) {
    toy.send(detect(text));
    clock.advance(2000);
  }
  expect(types()).toEqual(["wake-word", "wake-word", "wake-word", "typed"]);
});

test.each(["auto", "manual", "realtime"])(
  "a line typed beside an open microphone (%s) is a typed turn, even a riddle's 'computer'",
  (mode) => {
    const { toy, stream, events } = inSession();
    stream(packets.slice(0, 2));
    toy.send(start(mode));
    stream(recording);
    toy.send(detect("computer"));
    expect(events.at(-1)).toEqual({ type: "typed", text: "computer" });
  },
);

test("a turn's stragglers do not make a wake word of the line typed after them", () => {
  const { toy, clock, stream, events } = inSession();
  toy.send(start("manual"));
  stream(packets.slice(0, 5));
  toy.send(stop);
  stream(packets.slice(5, 9));
  clock.advance(300);
  toy.send(detect("seven"));
  expect(events.at(-1)).toEqual({ type: "typed", text: "seven" });
});

test("a typed line is cut after 500 characters, and between two of them", () => {
  const { toy, events } = inSession();
  toy.send(detect(`a${"🐱".repeat(600)}`));
  expect(events).toEqual([{ type: "typed", text: `a${"🐱".repeat(499)}` }]);
});

test("only the same line, twice in a row with no reply between, is a repeat", () => {
  const { toy, link, events } = inSession();
  for (const text of ["seven", "seven", "eight", "seven"]) {
    toy.send(detect(text));
  }
  link.speak().end();
  toy.send(detect("seven"));
  expect(events.map(({ text }) => text)).toEqual(["seven", "eight", "seven", "seven"]);
});

test.each([
  ["a turn that the toy ended", [start("auto"), stop]],
  ["a push-to-talk turn", [start("manual"), stop]],
  ["a toy that stopped listening without a word", [start("auto")]],
])("a slow wake word after %s is dropped", (_name, messages) => {
  const { toy, clock, stream, types } = inSession();
  for (const message of messages) {
    toy.send(message);
  }
  clock.advance(30_000);
  const seen = types().length;
  stream(recording, 120);
  toy.send(detect("Wakey Bear"));
  toy.send(start("auto"));
  expect(types().slice(seen)).toEqual(["wake-word", "listening"]);
});

test.each([60, 150])(
  "a toy that never says listen start loses nothing, at %i ms a packet",
  (ms) => {
    const { stream, heard } = inSession();
    stream(packets, ms);
    expect(heard()).toEqual(decodeAll(packets, 16_000));
  },
);

test("such a toy is heard within 600 ms once its wake word has come", () => {
  const { toy, clock, stream, heard } = inSession();
  toy.send(detect("hello baby"));
  clock.advance(3000);
  stream(packets.slice(0, 10));
  expect(heard()).toEqual(decodeAll(packets.slice(0, 10), 16_000));
});
