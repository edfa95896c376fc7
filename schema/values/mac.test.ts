import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Mac } from "./mac.ts";

test("every spelling of an address gives the same toy", async () => {
  const bytes = fc.uint8Array({ minLength: 6, maxLength: 6 });
  await fc.assert(
    fc.property(bytes, fc.constantFrom(":", "-", "_", ""), (address, separator) => {
      const pairs = [...address].map((byte) => byte.toString(16).padStart(2, "0"));
      expect(Mac.parse(` ${pairs.join(separator)} `)).toBe(pairs.join(":").toUpperCase());
    }),
  );
});

test.each(["", "AA:BB:CC:DD:EE", "AA:BB:CC:DD:EE:FF:00", "AA:BB-CC:DD:EE:FF", "GG:BB:CC:DD:EE:FF"])(
  "%j is not an address",
  (text) => {
    expect(Mac.safeParse(text).success).toBe(false);
  },
);
