import { setImmediate as nextTurn } from "node:timers/promises";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { ToBridge } from "./messages.ts";
import { MessageReader, MessageWriter } from "./stream.ts";

async function packetsOf(messages) {
  const packets = [];
  const writer = new MessageWriter((packet) => packets.push(packet));
  for (const message of messages) {
    writer.write(message);
  }
  await nextTurn();
  return packets;
}

function readAll(packets) {
  const reader = new MessageReader(ToBridge);
  return packets.flatMap((packet) => [...reader.read(packet)]);
}

const bytes = fc.tuple(fc.nat(20_000), fc.nat(255)).map(([size, fill]) => Buffer.alloc(size, fill));
const anyMessage = fc.oneof(
  bytes.map((pcm) => ({ type: "audio", pcm })),
  bytes.map((frame) => ({ type: "opus", frame })),
  fc.string({ unit: "grapheme" }).map((text) => ({ type: "caption", text })),
);

test("messages of any size arrive whole and in order, in packets that LiveKit takes", async () => {
  const property = fc.asyncProperty(fc.array(anyMessage, { maxLength: 6 }), async (messages) => {
    const packets = await packetsOf(messages);
    expect(packets.filter((packet) => packet.length > 15_000)).toEqual([]);
    expect(JSON.stringify(readAll(packets))).toBe(JSON.stringify(messages));
  });
  await fc.assert(property, { numRuns: 30 });
});

test("a malformed message is named, and not quoted", async () => {
  const packets = await packetsOf([{ type: "caption", text: ["a child's words"] }]);
  expect(() => readAll(packets)).toThrow(/^A relayed message is malformed: text: [^']*$/);
});

test("a length beyond the limit is refused before its body is kept", () => {
  expect(() => readAll([Buffer.from([1, 255, 255, 255, 255])])).toThrow(RangeError);
});
