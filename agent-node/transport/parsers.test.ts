import * as fc from "fast-check";
import { expect, test } from "vitest";
import { PacketMeter } from "./mqtt/packet-meter.ts";
import { readMessage } from "./toy/messages.ts";
import { readHeader, seal } from "./udp/channel.ts";
import { unwrapAudio, wrapAudio } from "./websocket/framing.ts";

const bytes = fc.uint8Array({ minLength: 1, maxLength: 60 }).map((array) => Buffer.from(array));
const u32 = fc.integer({ min: 0, max: 2 ** 32 - 1 });

test("a datagram's header reads back, and no shorter part of it does", async () => {
  const header = fc.record({ connectionId: u32, timestamp: u32, sequence: u32 });
  await fc.assert(
    fc.property(header, bytes, fc.nat(), (fields, payload, cut) => {
      const datagram = seal(Buffer.alloc(16), fields, payload);
      expect(readHeader(datagram)).toEqual(fields);
      expect(readHeader(datagram.subarray(0, cut % datagram.length))).toBeUndefined();
    }),
  );
});

test("a WebSocket frame reads back, and no shorter part of it does", async () => {
  await fc.assert(
    fc.property(fc.constantFrom(2, 3), bytes, u32, fc.nat(), (version, opus, timestamp, cut) => {
      const frame = wrapAudio(version, opus, timestamp);
      expect(unwrapAudio(version, frame)).toEqual(opus);
      expect(unwrapAudio(version, frame.subarray(0, cut % frame.length))).toBeUndefined();
    }),
  );
});

test("a hello is understood whatever its other fields hold", async () => {
  const field = fc.constantFrom("version", "session_id", "audio_params", "features", "__proto__");
  await fc.assert(
    fc.property(fc.dictionary(field, fc.jsonValue()), (fields) => {
      const json = Buffer.from(JSON.stringify({ ...fields, type: "hello" }));
      expect(readMessage(json)?.type).toBe("hello");
      expect(readMessage(json.subarray(0, -1))).toBeUndefined();
    }),
  );
});

test("MQTT packets are counted the same however the stream is cut", async () => {
  const lengths = fc.array(fc.integer({ min: 0, max: 1000 }));
  await fc.assert(
    fc.property(lengths, fc.integer({ min: 1, max: 300 }), (sizes, step) => {
      const stream = Buffer.concat(
        sizes.flatMap((size) => [
          size < 128 ? Buffer.of(0x30, size) : Buffer.of(0x30, (size % 128) | 128, size >> 7),
          Buffer.alloc(size, 0xff),
        ]),
      );
      let counted = 0;
      const meter = new PacketMeter({ take: () => ++counted > 0 });
      let admitted = true;
      for (let offset = 0; offset < stream.length; offset += step) {
        admitted &&= meter.admits(stream.subarray(offset, offset + step));
      }
      expect([admitted, counted]).toEqual([true, sizes.length]);
    }),
  );
});
