import { Encoder } from "@evan/opus";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { tone } from "../../tests/support/audio.ts";
import { packetMs } from "../audio/opus.ts";
import { ArrivalSequencer } from "./arrival-sequencer.ts";
import { openDatagram, sealDatagram } from "./datagrams.ts";
import { unwrapFrame, wrapFrame } from "./framing.ts";
import { lossyNetwork } from "./network.ts";

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const keys = {
  key: hex("00112233445566778899aabbccddeeff"),
  nonce: hex("010000001a2b3c4d0000000000000000"),
};
const known = {
  datagram: { timestamp: 60, sequence: 1, payload: Buffer.from([...Array(20).keys()]) },
  bytes: hex("010000141a2b3c4d0000003c00000001 1e260b7e6c6bb0b1508a3741b5f00d79ded0a61e"),
};

test("a datagram is sealed and opened as the firmware does it", () => {
  expect(sealDatagram(keys, known.datagram)).toEqual(known.bytes);
  expect(openDatagram(keys, known.bytes)).toEqual(known.datagram);
});

test.each([
  ["is cut short", known.bytes.subarray(0, -1)],
  ["has a byte too many", Buffer.concat([known.bytes, hex("00")])],
  ["has another type", Buffer.concat([hex("02"), known.bytes.subarray(1)])],
  ["is over 1500 bytes", sealDatagram(keys, { ...known.datagram, payload: Buffer.alloc(1485) })],
])("a datagram that %s is discarded", (_fault, bytes) => {
  expect(openDatagram(keys, bytes)).toBeUndefined();
});

test.each([
  [1, "aabbcc"],
  [2, "0002 0000 00000000 00000000 00000003 aabbcc"],
  [3, "00 00 0003 aabbcc"],
])("framing %i has the firmware's layout", (framing, frame) => {
  expect(wrapFrame(framing, hex("aabbcc"))).toEqual(hex(frame));
  expect(unwrapFrame(framing, hex(frame))).toEqual(hex("aabbcc"));
});

test("a frame in another framing is discarded", () => {
  expect(unwrapFrame(2, wrapFrame(3, Buffer.alloc(40, 7)))).toBeUndefined();
  expect(unwrapFrame(3, wrapFrame(2, Buffer.alloc(40, 7)))).toBeUndefined();
});

test("any bytes at all are read without a throw, and never grow", async () => {
  await fc.assert(
    fc.property(fc.uint8Array({ maxLength: 40 }), (array) => {
      const bytes = Buffer.from(array);
      const read = [1, 2, 3].map((framing) => unwrapFrame(framing, bytes));
      read.push(openDatagram(keys, bytes)?.payload);
      return packetMs(bytes) >= 0 && read.every((part) => (part?.length ?? 0) <= bytes.length);
    }),
  );
});

test.each(["voip", "audio", "restricted_lowdelay"])("%s packets say how long they are", (mode) => {
  const encoder = new Encoder({ channels: 1, sample_rate: 24_000, application: mode });
  const lengths = [10, 20, 40, 60];
  const packets = lengths.map((ms) => Buffer.from(encoder.encode(tone(440, ms, 24_000))));
  expect(packets.map(packetMs)).toEqual(lengths);
});

test("a lossy network strikes the datagrams it was told to, in one direction", () => {
  const up = { dropEvery: 5, repeatEvery: 2, reorderEvery: 3, damageEvery: 4 };
  const network = lossyNetwork({ up });
  const carry = (direction) =>
    network(hex("0102"), direction).map((each) => `${each.bytes.toString("hex")}+${each.delayMs}`);
  expect(Array.from({ length: 5 }, () => carry("up"))).toEqual([
    ["0102+0"],
    ["0102+0", "0102+0"],
    ["0102+90"],
    ["fe02+0", "fe02+0"],
    [],
  ]);
  expect(Array.from({ length: 5 }, () => carry("down"))).toEqual(Array(5).fill(["0102+0"]));
});

test("audio that arrives together with tts messages is put between them, later audio is not", async () => {
  const order = [];
  const arrivals = new ArrivalSequencer({
    onText: (text) => order.push(JSON.parse(text).state),
    onAudio: (opus) => order.push(`${opus}`),
  });
  arrivals.addAudio(Buffer.from("first"));
  arrivals.addText('{"type":"tts","state":"start"}');
  arrivals.addText('{"type":"tts","state":"stop"}');
  arrivals.addAudio(Buffer.from("second"));
  await expect.poll(() => order.length).toBe(4);
  arrivals.addAudio(Buffer.from("late"));
  await expect.poll(() => order).toEqual(["start", "first", "second", "stop", "late"]);
});
