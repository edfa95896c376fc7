import * as fc from "fast-check";
import { expect, test } from "vitest";
import { WavError } from "../../agent-node/audio/decoders/wav-format.ts";
import { writeWav } from "../../agent-node/audio/write-wav.ts";
import { readWav } from "./wav.ts";

const LEVELS = [0, 0.5, -0.5, -1, 0.25];
const EXPECTED = {
  sampleRate: 44_100,
  pcm: pack(2, "writeInt16LE", [0, 16384, -16384, -32768, 8192]),
};

function pack(size, method, values) {
  const bytes = Buffer.alloc(size * values.length);
  for (const [index, value] of values.entries()) {
    bytes[method](value, index * size, size);
  }
  return bytes;
}

const u16 = (...values) => pack(2, "writeUIntLE", values);
const u32 = (...values) => pack(4, "writeUIntLE", values);
const integers = (size, levels = LEVELS) =>
  pack(
    size,
    "writeIntLE",
    levels.map((level) => level * 2 ** (size * 8 - 1)),
  );

function chunk(name, body, length = body.length) {
  return Buffer.concat([Buffer.from(name), u32(length), body]);
}

function format({ code = 1, bits = 16, channels = 1, rate = 44_100, extensible = false } = {}) {
  const block = (channels * bits) / 8;
  const basic = [
    u16(extensible ? 0xfffe : code, channels),
    u32(rate, rate * block),
    u16(block, bits),
  ];
  const extension = [u16(22, bits), u32(4), u16(code), Buffer.alloc(14)];
  return chunk("fmt ", Buffer.concat(extensible ? [...basic, ...extension] : basic));
}

const riff = (chunks, length) =>
  chunk("RIFF", Buffer.concat([Buffer.from("WAVE"), ...chunks]), length);
const data = (body = integers(2), length = undefined) => chunk("data", body, length);
const floats = pack(4, "writeFloatLE", LEVELS);
const notes = chunk("LIST", Buffer.from("odd"));
const padding = Buffer.alloc(1);

test.each([
  ["8-bit", riff([format({ bits: 8 }), data(Buffer.from([128, 192, 64, 0, 160]))])],
  ["24-bit", riff([format({ bits: 24 }), data(integers(3))])],
  ["32-bit", riff([format({ bits: 32 }), data(integers(4))])],
  ["float", riff([format({ code: 3, bits: 32 }), data(floats)])],
  ["double", riff([format({ code: 3, bits: 64 }), data(pack(8, "writeDoubleLE", LEVELS))])],
  ["extensible 24-bit", riff([format({ bits: 24, extensible: true }), data(integers(3))])],
  ["extensible float", riff([format({ code: 3, bits: 32, extensible: true }), data(floats)])],
  [
    "stereo",
    riff([format({ channels: 2 }), data(integers(2, [0, 0, 0.25, 0.75, -1, 0, -1, -1, 0, 0.5]))]),
  ],
  ["annotated", riff([notes, padding, format(), notes, padding, data(), notes, padding])],
  ["unpadded", riff([format(), notes, data()])],
  ["piped", riff([format(), data(integers(2), 0xffffffff)], 0xffffffff)],
  ["unfinished", riff([format(), data(integers(2), 0)], 36)],
  ["truncated", riff([format(), data(Buffer.concat([integers(2), padding]), 9000)], 9036)],
  ["saved by the toy", writeWav(EXPECTED)],
])("a WAV file that is %s gives the same sound", (_kind, file) => {
  expect(readWav(file)).toEqual(EXPECTED);
});

test("floats beyond full scale are clipped", () => {
  const loud = pack(4, "writeFloatLE", [1, -3, Number.NaN]);
  const { pcm } = readWav(riff([format({ code: 3, bits: 32 }), data(loud)]));
  expect(pcm).toEqual(pack(2, "writeInt16LE", [32767, -32768, 0]));
});

test.each([
  ["is not a WAV file", Buffer.from("ID3\x04 an MP3 by another name")],
  ["is not a WAV file", Buffer.alloc(0)],
  ["holds mu-law audio", riff([format({ code: 7, bits: 8 }), data()])],
  ["holds no audio", riff([format(), data(Buffer.alloc(0)), notes, padding])],
  ["has a damaged WAV header", riff([data()])],
  ["has a rate of 0 Hz", riff([format({ rate: 0 }), data()])],
])("a refusal says that the file %s", (cause, file) => {
  expect(() => readWav(file)).toThrow(cause);
});

test("a damaged file gives a sound or a WavError, nothing else", async () => {
  const whole = riff([format({ extensible: true }), notes, padding, data()]);
  const position = fc.nat(whole.length - 1);
  const damage = fc.array(fc.tuple(position, fc.nat(255)), { maxLength: 4 });
  await fc.assert(
    fc.property(damage, position, (changes, cut) => {
      const file = Buffer.from(whole);
      for (const [offset, value] of changes) {
        file[offset] = value;
      }
      try {
        return readWav(file.subarray(0, whole.length - cut)).pcm.length > 0;
      } catch (error) {
        return error instanceof WavError;
      }
    }),
    { numRuns: 1000 },
  );
});
