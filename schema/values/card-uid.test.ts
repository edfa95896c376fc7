import * as fc from "fast-check";
import { expect, test } from "vitest";
import { checkByte, readUid, readUidToEnrol, UidFormat } from "./card-uid.ts";

const uidBytes = (...lengths) =>
  fc
    .constantFrom(...lengths)
    .chain((length) => fc.uint8Array({ minLength: length, maxLength: length }));
const hexOf = (bytes) => Buffer.from(bytes).toString("hex").toUpperCase();
const decimalOf = (hex) => BigInt(`0x${hex}`).toString();
const reversed = (hex) => hexOf(Buffer.from(hex, "hex").reverse());

test("every hex spelling of a UID gives the same card", async () => {
  const separator = fc.constantFrom(":", "-", " ", ", ", "_", ".", "\u00a0");
  const spelling = [separator, fc.constantFrom("", "0x"), fc.constantFrom(1, 2)];
  await fc.assert(
    fc.property(uidBytes(4, 7, 8, 10), ...spelling, (bytes, between, prefix, width) => {
      const groups = [...bytes].map((byte) => prefix + byte.toString(16).padStart(width, "0"));
      const spellings = [` ${groups.join(between)}\r\n`, prefix + hexOf(bytes).toLowerCase()];
      expect(spellings.map((text) => readUid(text).uid)).toEqual([hexOf(bytes), hexOf(bytes)]);
    }),
  );
});

test("every declared format gives back the card that was written in it", async () => {
  await fc.assert(
    fc.property(uidBytes(4), (bytes) => {
      const uid = hexOf(bytes);
      const withCheck = uid + checkByte(uid);
      const written = {
        hex: withCheck,
        "hex-reversed": reversed(uid),
        "decimal-le": decimalOf(reversed(uid)).padStart(10, "0"),
        "decimal-be": decimalOf(uid),
        "decimal-bcc-le": decimalOf(reversed(withCheck)),
        "decimal-bcc-be": decimalOf(withCheck),
        "decimal-bytes": bytes.join("-"),
      };
      for (const format of UidFormat.options) {
        expect(readUid(written[format], format)).toEqual({ uid });
      }
    }),
  );
});

test.each([
  ["0563537489", "decimal-le", "51E69621"],
  ["1432822573", "decimal-be", "5567232D"],
  ["ED:B:A9:96", undefined, "ED0BA996"],
  ["49018E23", undefined, "49018E23"],
  ["04A3 B2C1", undefined, "04A3B2C1"],
  // One card as two readers reported it in pimylifeup/MFRC522-python issue 58.
  ["962106709424", "decimal-bcc-be", "E0020755"],
  ["1426522848", "decimal-le", "E0020755"],
  // Reported by a user of Galarzaa90/android-things-rc522.
  ["DD17380AF8", undefined, "DD17380A"],
  ["136-4-110-81-179", "decimal-bytes", "88046E51"],
  // Two and three cascade levels, as they come off the air.
  ["88 04 01 02 8F 03 04 05 06 04", undefined, "04010203040506"],
  ["880401028F880304058A0607080900", undefined, "04010203040506070809"],
  // Above 2^53, where a float would lose the last digit.
  ["36310271995674625", "decimal-be", "81000000000001"],
  ["36310271995674628", "decimal-le", "04000000000081"],
])("%s as %s is %s", (text, format, uid) => {
  expect(readUid(text, format)).toEqual({ uid });
});

test.each([
  ["  ", undefined, /is empty/],
  ["EDBA996", undefined, /ambiguous.*a zero was dropped/],
  ["4123456", undefined, /ambiguous.*a spreadsheet dropped a leading zero/],
  ["4.9018E+27", undefined, /scientific notation by a spreadsheet/],
  ["4,9018E27", undefined, /scientific notation by a spreadsheet/],
  ["9.62107E+11", "decimal-bcc-be", /scientific notation by a spreadsheet/],
  ["1122334444", undefined, /ambiguous: ten digits/],
  ["962106709424", undefined, /may be decimal/],
  ["DD17380AF9", undefined, /not the check byte/],
  ["04A3B2", undefined, /has 3 bytes/],
  ["04:A3:B2:C1:", undefined, /is not hex/],
  ["O4A3B2C1", undefined, /is not hex/],
  ["962106709424", "decimal-be", /40-bit number is decimal-bcc-be/],
  ["962106709425", "decimal-bcc-be", /not the check byte/],
  ["-5", "decimal-le", /not a whole decimal number/],
  ["30166134113", "decimal-bytes", /ambiguous/],
  ["4-256-1-1", "decimal-bytes", /0 to 255/],
  ["A".repeat(102), undefined, /longer than 100/],
])("%j as %s is refused with its cause", (text, format, cause) => {
  expect(readUid(text, format)).toEqual({ fault: expect.stringMatching(cause) });
});

test.each([
  ["08A1B2C3", /random UID/],
  ["880419EE", /start of a longer UID/],
])("%s can be tapped but not enrolled", (uid, cause) => {
  expect([readUid(uid), readUidToEnrol(uid)]).toEqual([
    { uid },
    { fault: expect.stringMatching(cause) },
  ]);
});

test("any text gives either a cause, or a UID that reads as itself", async () => {
  const nearUid = fc.string({ unit: fc.constantFrom(..."0189AEfx:-.+ "), maxLength: 32 });
  const format = fc.constantFrom(undefined, ...UidFormat.options);
  await fc.assert(
    fc.property(fc.oneof(nearUid, fc.string({ unit: "binary" })), format, (text, declared) => {
      const { uid, fault } = readUid(text, declared);
      expect(uid === undefined ? fault : readUid(uid).uid).toEqual(uid ?? expect.any(String));
    }),
    { numRuns: 3000 },
  );
});
