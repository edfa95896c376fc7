import * as fc from "fast-check";
import { expect, test } from "vitest";
import { firmwareImage } from "../../tests/support/firmware-image.ts";
import { EspImageError, readEspImage } from "./esp-image.ts";

test.each([{}, { signed: true }, { hashAppended: false }])(
  "an image built with %j gives its version, project and chip",
  async (build) => {
    const image = firmwareImage({ version: "2.0.2", chipId: 12, ...build });
    expect(await readEspImage(image)).toEqual({
      version: "2.0.2",
      projectName: "cheeko",
      chip: "esp32c2",
    });
  },
);

test.each([
  ["an empty file", Buffer.alloc(0), "does not begin with 0xE9"],
  ["a web page", Buffer.from("<!doctype html>"), "does not begin with 0xE9"],
  ["a bootloader", firmwareImage().fill(0, 32, 36), "bootloader or a merged flash image"],
  ["a damaged signed image", firmwareImage({ signed: true }).fill(0, 900, 901), "SHA-256"],
  [
    "a damaged unhashed image",
    firmwareImage({ hashAppended: false }).fill(0, 900, 901),
    "checksum",
  ],
])("%s is refused with the cause", async (_what, bytes, cause) => {
  await expect(readEspImage(bytes)).rejects.toThrow(cause);
});

test("an image with any bit flipped, or cut anywhere, is refused", async () => {
  const whole = firmwareImage({ codeBytes: 64 });
  await fc.assert(
    fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(7), async (offset, bit) => {
      // Clearing the hash flag leaves an image that is whole by its checksum.
      fc.pre(offset !== 23);
      const flipped = Buffer.from(whole);
      flipped[offset] ^= 1 << bit;
      await expect(readEspImage(flipped)).rejects.toThrow(EspImageError);
      await expect(readEspImage(whole.subarray(0, offset))).rejects.toThrow(EspImageError);
    }),
    { numRuns: 500 },
  );
});
