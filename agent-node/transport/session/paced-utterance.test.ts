import { expect, test } from "vitest";
import { loudness, silence, tone } from "../../../tests/support/audio.ts";
import { decodeAll } from "../../../tests/support/bridge.ts";
import { wiredBridge } from "../../../tests/support/wired-toy.ts";
import { MAX_QUEUED_SPEECH_MS } from "../limits.ts";

const speech = (ms) => tone(440, ms, 24_000);

function speaking(settings = {}, toyOptions = {}) {
  const host = wiredBridge(settings);
  const toy = host.connect(toyOptions);
  const conversation = toy.hello();
  return { ...host, toy, conversation, reply: conversation.link.speak() };
}

test("3,010 ms at once is 51 frames, the last padded, and all play before tts stop", async () => {
  const { clock, toy, reply } = speaking();
  reply.write(speech(3010));
  reply.end();
  clock.advance(5000);
  const played = decodeAll(
    toy.frames.map((frame) => frame.opus),
    24_000,
  );
  expect(played.map((frame) => frame.length)).toEqual(Array(51).fill(2880));
  expect(loudness(played[50].subarray(0, 480))).toBeGreaterThan(0.2);
  expect(loudness(played[50].subarray(1440))).toBeLessThan(0.01);
  expect(toy.replies.slice(1)).toMatchObject([
    { state: "start", at: 0 },
    { state: "stop", at: 100 + 51 * 60 + 120 },
  ]);
  expect([toy.frames[0].at, await reply.done, reply.playedMs]).toEqual([100, "played", 3010]);
});

test.each([5, 0])("a 60 s reply keeps a lead of %i, and late timers add no drift", (lead) => {
  const { clock, toy, reply } = speaking({ AUDIO_LEAD_FRAMES: lead });
  clock.lateness = 7;
  reply.write(silence(60_000, 24_000));
  reply.end();
  clock.advance(61_000);
  // The first frame left 7 ms after a beat. With a lead, the rest wait 13 ms for the next one.
  const offBeat = lead > 0 ? 13 : 0;
  const due = (index) => (index <= lead ? 0 : (index - lead) * 60 + offBeat + 7);
  expect(toy.frames.map((frame) => frame.at - toy.frames[0].at)).toEqual(
    Array.from({ length: 1000 }, (_, index) => due(index)),
  );
});

test("after the process stalls, the toy gets its lead again and not the whole backlog", () => {
  const { clock, toy, reply } = speaking();
  reply.write(silence(20_000, 24_000));
  clock.advance(100);
  clock.stall(5000);
  clock.advance(0);
  expect(toy.frames.map((frame) => frame.at)).toEqual([
    ...Array(6).fill(100),
    ...Array(6).fill(5100),
  ]);
});

test("a source that pauses goes on in the same turn", () => {
  const { clock, toy, reply } = speaking();
  reply.write(speech(90));
  clock.advance(2000);
  reply.write(speech(30));
  reply.end();
  clock.advance(2000);
  expect(toy.frames.map((frame) => frame.at)).toEqual([100, 2000]);
  expect(toy.replies.at(-1)).toMatchObject({ state: "stop", at: 2180 });
});

test("abort stops the audio at once, and tells how much was heard", async () => {
  const { clock, toy, conversation, reply } = speaking();
  reply.write(speech(5000));
  clock.advance(1100);
  const sent = toy.frames.length;
  toy.send({ type: "abort" });
  clock.advance(5000);
  expect(toy.frames.length).toBe(sent);
  expect(toy.said()).toEqual(["tts start", "tts stop"]);
  expect([await reply.done, reply.playedMs]).toEqual(["cancelled", 1000]);
  expect(conversation.types()).toEqual(["interrupt"]);
});

test("an early interrupt silences that turn, and the next one works", () => {
  const { clock, toy, conversation, reply } = speaking();
  toy.send({ type: "abort" });
  reply.write(speech(600));
  reply.caption("Too late");
  reply.end();
  clock.advance(2000);
  expect([toy.said(), toy.frames]).toEqual([["tts stop"], []]);

  const next = conversation.link.speak();
  next.write(speech(600));
  next.end();
  clock.advance(2000);
  expect([toy.said(), toy.frames.length]).toEqual([["tts stop", "tts start", "tts stop"], 10]);
});

test("speech waits for the toy's address", () => {
  const { clock, toy, reply } = speaking({}, { reachable: false });
  reply.write(speech(60));
  clock.advance(700);
  toy.speak([]);
  clock.advance(100);
  expect([toy.replies[1].at, toy.frames[0].at]).toEqual([700, 800]);
});

test("a toy that never sends a datagram is released, and its speech counts as unheard", async () => {
  const { clock, toy, reply } = speaking({}, { reachable: false });
  toy.send({ type: "listen", state: "start", mode: "manual" });
  reply.write(speech(60));
  reply.end();
  clock.advance(20_000);
  expect(toy.replies.slice(1)).toMatchObject([{ state: "start", at: 15_000 }, { state: "stop" }]);
  expect([await reply.done, reply.playedMs, toy.frames]).toEqual(["cancelled", 0, []]);
});

test("an utterance with no audio still starts and stops", () => {
  const { toy, reply } = speaking();
  reply.caption("Hello");
  reply.end();
  expect(toy.said()).toEqual(["tts start", "tts sentence_start", "tts stop"]);
});

test("a caption goes out with the audio that it belongs to", () => {
  const { clock, toy, reply } = speaking({ AUDIO_LEAD_FRAMES: 0 });
  reply.caption("One");
  reply.write(speech(1200));
  reply.caption("Two");
  reply.write(speech(600));
  clock.advance(3000);
  expect(toy.replies.slice(2)).toMatchObject([
    { text: "One", at: 0 },
    { text: "Two", at: 1240 },
  ]);
});

test("a new utterance ends the one before", async () => {
  const { toy, conversation, reply } = speaking();
  reply.write(speech(600));
  conversation.link.speak().write(speech(600));
  expect(await reply.done).toBe("cancelled");
  expect(toy.said()).toEqual(["tts start", "tts stop", "tts start"]);
});

test("a long source is held back until a second is left, and freed by a cancel", async () => {
  const { clock, reply } = speaking();
  const readyAt = [];
  const wait = () => reply.ready().then(() => readyAt.push(clock.elapsed()));
  reply.write(speech(3000));
  wait();
  for (let step = 0; step < 100; step++) {
    clock.advance(20);
    await Promise.resolve();
  }
  reply.write(speech(3000));
  const second = wait();
  reply.cancel();
  await second;
  expect(readyAt).toEqual([1780, 2000]);
});

test("a source that overfills the queue is cut short and reported", () => {
  const { logs, reply } = speaking();
  reply.write(silence(MAX_QUEUED_SPEECH_MS + 60, 24_000));
  reply.write(silence(60, 24_000));
  expect(logs.map((line) => line.msg)).toEqual([
    "Cut short a reply that overfilled the speech queue",
  ]);
});
