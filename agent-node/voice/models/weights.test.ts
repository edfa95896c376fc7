import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith, safetensors } from "../../../tests/support/tiny-models.ts";
import { openWeights } from "./weights.ts";

const ENTRY = { dtype: "F32", shape: [2, 2], data_offsets: [0, 16] };
const DATA = Buffer.alloc(16);

async function tensorIn(path, bytes) {
  writeFileSync(path, bytes);
  await using weights = await openWeights(path);
  return await weights.read("w");
}

test.each([
  ["F32", "0000803f000020c0"],
  ["F16", "003c00c1"],
  ["BF16", "803f20c0"],
])("%s weights are read", async (dtype, hex) => {
  const data = Buffer.from(hex, "hex");
  const file = safetensors({ w: { dtype, shape: [2], data_offsets: [0, data.length] } }, data);
  expect(await tensorIn(join(folderWith(), "weights"), file)).toEqual({
    shape: [2],
    values: Float32Array.of(1, -2.5),
  });
});

test("a malformed file gives a tensor that fits its shape, or an error that names it", async () => {
  const path = join(folderWith(), "weights");
  const whole = safetensors({ w: ENTRY }, DATA);
  const place = fc.nat(whole.length - 1);
  const number = fc.oneof(fc.integer({ min: -20, max: 20 }), fc.maxSafeInteger(), fc.double());
  const change = fc.oneof(
    fc.record({ dtype: fc.constantFrom("F16", "BF16", "I64", null) }),
    fc.record({ shape: fc.array(number, { maxLength: 3 }) }),
    fc.record({ data_offsets: fc.tuple(number, number) }),
  );
  const files = fc.oneof(
    fc.uint8Array(),
    place.map((length) => whole.subarray(0, length)),
    fc.tuple(place, fc.nat(255)).map(([index, byte]) => whole.with(index, byte)),
    fc.jsonValue().map((header) => safetensors(header, DATA)),
    change.map((fields) => safetensors({ w: { ...ENTRY, ...fields } }, DATA)),
  );
  const complaints = ["is cut short", "is not a safetensors file", "has no usable tensor w"];
  await fc.assert(
    fc.asyncProperty(files, (file) =>
      tensorIn(path, file).then(
        ({ shape, values }) =>
          void expect(values.length).toBe(shape.reduce((count, length) => count * length, 1)),
        ({ message }) =>
          void expect(complaints.map((text) => `${path} ${text}`)).toContain(message),
      ),
    ),
    { numRuns: 500 },
  );
});
