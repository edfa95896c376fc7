import { expect, test } from "vitest";
import { tone, toneSequence } from "../../../tests/support/audio.ts";
import { decodeAll } from "../../../tests/support/bridge.ts";
import { wiredBridge } from "../../../tests/support/wired-toy.ts";
import { FRAME_BYTES, SpeakingEncoder } from "../../audio/opus.ts";

const encoder = new SpeakingEncoder(32_000);
const song = tone(700, 600, 24_000);
const stored = Array.from({ length: 10 }, (_, index) =>
  encoder.encode(song.subarray(index * FRAME_BYTES, (index + 1) * FRAME_BYTES)),
);

test("stored frames reach the toy as they are, in order with the PCM around them", async () => {
  const { clock, connect } = wiredBridge();
  const toy = connect();
  const reply = toy.hello().link.speak();
  reply.write(tone(400, 590, 24_000));
  for (const frame of stored) {
    reply.writeOpus(frame);
  }
  reply.write(tone(1000, 600, 24_000));
  reply.end();
  clock.advance(3000);

  const sent = toy.frames.map(({ opus }) => opus);
  expect(sent.slice(10, 20)).toEqual(stored);
  expect(toneSequence(Buffer.concat(decodeAll(sent, 24_000)), 24_000)).toEqual([400, 700, 1000]);
  expect([await reply.done, reply.playedMs]).toEqual(["played", 1800]);
});

/** A reply of ten frames whose encoding waits, as it does for a busy thread. */
function slowlyEncoded() {
  const bridge = wiredBridge();
  const { encode } = bridge.encoderBackend;
  const jobs = [];
  bridge.encoderBackend.encode = (job, done) =>
    jobs.push({ finish: () => encode(job, done), done });
  const toy = bridge.connect();
  const reply = toy.hello().link.speak();
  reply.write(song);
  reply.end();
  bridge.clock.advance(500);
  return { ...bridge, toy, reply, job: jobs[0] };
}

test("a reply that is encoded late is still played whole", async () => {
  const { clock, toy, reply, job } = slowlyEncoded();
  expect(toy.frames).toEqual([]);
  job.finish();
  clock.advance(1000);
  expect([toy.frames.length, await reply.done]).toEqual([10, "played"]);
});

test("frames that come back after a barge-in are not sent", () => {
  const { clock, toy, reply, job } = slowlyEncoded();
  reply.cancel();
  job.finish();
  clock.advance(1000);
  expect(toy.frames).toEqual([]);
});

test("when the encoder fails, the toy is released", async () => {
  const { toy, reply, job } = slowlyEncoded();
  job.done(new Error("The thread stuck"));
  expect([toy.replies.at(-1).state, await reply.done]).toEqual(["stop", "cancelled"]);
});

test.each([
  ["nothing", []],
  ["20 ms", [0xf8, 0]],
  ["more than a datagram holds", [...stored[0], ...Buffer.alloc(1400)]],
])("a frame of %s is refused", (_name, bytes) => {
  const reply = wiredBridge().connect().hello().link.speak();
  expect(() => reply.writeOpus(Uint8Array.from(bytes))).toThrow("Expected 60 ms of mono Opus");
});
