import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { tone } from "../../tests/support/audio.ts";
import { dialects } from "../dialects.ts";
import { FrameCounts } from "./counts.ts";
import { encodeSpeech } from "./opus.ts";
import { TurnTaker } from "./turn-taker.ts";

const frames = encodeSpeech(tone(440, 3000, 16_000));

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function listeningToy({ mode = "auto", dialect = "stock", frameMs = 60 } = {}) {
  const toy = { counts: new FrameCounts(), messages: [], uplink: [], replies: [] };
  const voice = new TurnTaker(
    {
      dialect: dialects[dialect],
      counts: toy.counts,
      send: ({ type, state = "" }) => toy.messages.push(`${type} ${state}`.trim()),
      sendAudio: (frame) => toy.uplink.push(frame),
      onReply: (reply) => toy.replies.push(reply),
    },
    mode,
  );
  voice.open({ sample_rate: 24_000, frame_duration: frameMs });
  voice.listen();
  const tts = (state) => voice.onTts({ type: "tts", state });
  const deliver = (count) => {
    for (const frame of frames.slice(0, count)) {
      voice.onAudio(frame);
    }
  };
  return { ...toy, voice, tts, deliver };
}

test("the microphone starts after 180 ms and sends speech in real time, then silence", () => {
  const { voice, uplink } = listeningToy();
  voice.microphone.hear(frames.slice(0, 3));
  vi.advanceTimersByTime(179);
  expect(uplink).toEqual([]);
  vi.advanceTimersByTime(121);
  expect(uplink).toEqual(frames.slice(0, 3));
  vi.advanceTimersByTime(600);
  expect([uplink.length, uplink.at(-1).length]).toEqual([13, 1]);
});

test("audio before tts start and after tts stop is dropped", () => {
  const { tts, deliver, counts } = listeningToy();
  deliver(2);
  tts("start");
  deliver(5);
  tts("stop");
  deliver(1);
  vi.advanceTimersByTime(300);
  expect(counts).toMatchObject({ dropped: 3, played: 5 });
});

test.each([
  ["stock", frames.slice(0, 41)],
  ["cheeko", [frames[0], ...frames.slice(10)]],
])("a burst overflows the 40-frame queue of %s firmware", (dialect, survivors) => {
  const { tts, deliver, counts, replies } = listeningToy({ dialect });
  tts("start");
  deliver(50);
  tts("stop");
  vi.advanceTimersByTime(3000);
  expect(counts.overflowed).toBe(9);
  expect(replies[0].frames).toEqual(survivors);
});

test("a frame that comes after the speaker ran dry is an underrun", () => {
  const { tts, deliver, counts } = listeningToy();
  tts("start");
  for (const pause of [500, 60, 61]) {
    vi.advanceTimersByTime(pause);
    deliver(1);
  }
  expect(counts).toMatchObject({ played: 3, underruns: 1 });
});

test("a second tts start clears the queue", () => {
  const { tts, deliver, counts } = listeningToy();
  tts("start");
  deliver(10);
  vi.advanceTimersByTime(100);
  tts("start");
  expect(counts).toMatchObject({ played: 2, cut: 8 });
});

test("a frame longer than the hello announced is not played", () => {
  const { tts, deliver, counts } = listeningToy({ frameMs: 20 });
  tts("start");
  deliver(1);
  expect(counts).toMatchObject({ played: 0, malformed: 1 });
});

test("in auto mode the microphone closes for a reply, and opens once it has played out", () => {
  const { voice, tts, deliver, counts, messages } = listeningToy();
  voice.microphone.hear(frames.slice(0, 4));
  tts("start");
  deliver(5);
  tts("stop");
  vi.advanceTimersByTime(299);
  expect([messages, counts.sent, counts.muted]).toEqual([["listen start"], 0, 4]);
  vi.advanceTimersByTime(1);
  expect(messages).toEqual(["listen start", "listen start"]);
});

test("in realtime mode the microphone stays open, and listen start is not repeated", () => {
  const { tts, counts, messages } = listeningToy({ mode: "realtime" });
  tts("start");
  vi.advanceTimersByTime(300);
  tts("stop");
  vi.advanceTimersByTime(1);
  expect([messages, counts.sent]).toEqual([["listen start"], 3]);
});

test.each([
  ["stock", "listen stop"],
  ["cheeko-rfid", "speech_end"],
])("in manual mode %s firmware ends a turn with %s, and idles after the reply", (dialect, end) => {
  const { voice, tts, messages } = listeningToy({ mode: "manual", dialect });
  voice.endTurn();
  tts("start");
  tts("stop");
  vi.advanceTimersByTime(1000);
  expect([messages, voice.state]).toEqual([["listen start", end], "idle"]);
});
