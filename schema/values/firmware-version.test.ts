import * as fc from "fast-check";
import { expect, test } from "vitest";
import { compareVersions, FirmwareVersion } from "./firmware-version.ts";

test.each([
  ["1.10.0", "1.9.0", 1],
  ["1.2.0", "1.2", 1],
  ["1.2.3-beta", "1.2.3", 0],
  ["1.02", "1.2", 0],
  ["2", "10", -1],
  ["v1.2", "1.2", undefined],
  ["1.2", "dev", undefined],
  ["1..2", "1.2", undefined],
  ["1.2147483648", "1.2", undefined],
])("%s against %s gives %s", (first, second, order) => {
  expect(compareVersions(first, second)).toBe(order);
});

test("versions order as their numbers do, from the left", async () => {
  const part = fc.oneof(fc.nat(11), fc.nat(2 ** 31 - 1));
  const parts = fc.array(part, { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.property(parts, parts, (first, second) => {
      const differences = first.slice(0, second.length).map((value, at) => value - second[at]);
      const expected = Math.sign(differences.find(Boolean) ?? first.length - second.length);
      expect(compareVersions(first.join("."), second.join("."))).toBe(expected);
    }),
  );
});

test.each(["v2.5.0", "1.2147483648", "1.2.0-beta", "1.", "", " 1.2"])(
  "%j may not be sent to a toy",
  (version) => {
    expect(FirmwareVersion.safeParse(version).success).toBe(false);
  },
);
