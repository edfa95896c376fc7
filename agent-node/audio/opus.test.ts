import * as fc from "fast-check";
import { expect, test } from "vitest";
import { dominantFrequency, tone } from "../../tests/support/audio.ts";
import { spokenPackets } from "../../tests/support/bridge.ts";
import { CodecPool, HearingDecoder, packetMs, SpeakingEncoder } from "./opus.ts";

test("what a codec returns is not overwritten by its next call", () => {
  const [encoder, decoder] = [new SpeakingEncoder(32_000), new HearingDecoder()];
  const packets = [400, 400, 400, 900].map((pitch) => encoder.encode(tone(pitch, 60, 24_000)));
  const frames = packets.map((packet) => decoder.decode(packet));
  expect(dominantFrequency(Buffer.concat(frames.slice(0, 3)), 16_000)).toBe(400);
});

test("a reused codec carries nothing over from the last child", () => {
  const decoders = new CodecPool(() => new HearingDecoder());
  const encoders = new CodecPool(() => new SpeakingEncoder(32_000));
  const [decoder, encoder] = [decoders.take(), encoders.take()];
  const use = () => [
    decoder.decode(spokenPackets([440], 1)[0]),
    encoder.encode(tone(440, 60, 24_000)),
  ];
  const fresh = use();
  decoders.giveBack(decoder);
  encoders.giveBack(encoder);
  expect(decoders.take()).toBe(decoder);
  expect(encoders.take()).toBe(encoder);
  expect(use()).toEqual(fresh);
});

test("any bytes are refused by both, or decode to the length that they are said to have", async () => {
  const decoder = new HearingDecoder();
  const bytes = (maxLength) => fc.uint8Array({ maxLength, size: "max" });
  await fc.assert(
    fc.property(fc.oneof(...[4, 200, 3000].map(bytes)), (packet) => {
      expect(packetMs(packet)).toBe((decoder.decode(packet)?.length ?? 0) / 32);
    }),
    { numRuns: 5000 },
  );
});
