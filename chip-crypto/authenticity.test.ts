import { weierstrass } from "@noble/curves/abstract/weierstrass.js";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { SIGNED } from "../tests/station/published.ts";
import { diversifyKey } from "./diversify.ts";
import { NXP_KEYS } from "./nxp-keys.ts";
import { signerOf } from "./originality.ts";
import { openSunMessage, readSunMessage } from "./sun.ts";

const bytes = (text) => Buffer.from(text, "hex");
const hex = (data) => data && Buffer.from(data).toString("hex").toUpperCase();
const flipped = (text, at) => bytes(text).map((byte, index) => byte ^ Number(index === at));

test.each(Object.values(SIGNED))("$product: a signature holds until it is altered", (sample) => {
  const { uid, signature, product } = sample;
  expect([
    signerOf(bytes(uid), bytes(signature)),
    signerOf(flipped(uid, 6), bytes(signature)),
    signerOf(bytes(uid).reverse(), bytes(signature)),
    signerOf(bytes(uid), flipped(signature, 3)),
    signerOf(bytes(uid), flipped(signature, 31)),
    signerOf(bytes(uid), bytes(signature).fill(0)),
    signerOf(bytes(uid), bytes(signature).fill(0xff)),
    signerOf(bytes(uid), bytes(signature).subarray(1)),
  ]).toEqual([product, ...Array(7).fill(undefined)]);
});

test("a UID of zeros is never genuine, though the sum works out for r = s = the key's x", () => {
  const [{ curve, publicKeys }] = NXP_KEYS;
  const { x } = weierstrass(curve).fromHex(Object.values(publicKeys)[0]);
  expect(signerOf(new Uint8Array(7), bytes(x.toString(16).repeat(2)))).toBeUndefined();
});

test("keys are diversified as in NXP's AN10922 and, from a bare UID, AN10957", () => {
  const derive = (key, input) => hex(diversifyKey(bytes(key), bytes(input)));
  expect([
    derive("00112233445566778899AABBCCDDEEFF", "04782E21801D803042F54E585020416275"),
    derive("F3F9377698707B688EAF84ABE39E3791", "04DEADBEEFFEED"),
  ]).toEqual(["A8DD63A3B89D54B37CA802473FDA9175", "0BB408BAFF98B6EE9F2E1585777F6A51"]);
});

function open(url) {
  const message = readSunMessage(url);
  const key = new Uint8Array(16);
  const tap = message && openSunMessage(message, { metaKey: key, fileKeyOf: () => key });
  return tap && [hex(tap.uid), tap.counter, hex(tap.file)];
}

// Two from NXP's AN12196, and one from the tests of nfc-developer/sdm-backend.
test.each([
  ["e=EF963FF7828658A599F3041510671E88&c=94EED9EE65337086", "04DE5F1EACC040", 61, undefined],
  [
    "picc_data=FD91EC264309878BE6345CBE53BADF40&enc=CEE9A53E3E463EF1F459635736738962" +
      "&cmac=ECC1E7F6C6C73BF6",
    "04958CAA5C5E80",
    8,
    "78".repeat(16),
  ],
  ["uid=041E3C8A2D6B80&ctr=000006&cmac=4B00064004B0B3D3", "041E3C8A2D6B80", 6, undefined],
])("the SUN message %s opens, and not with any one digit changed", (query, ...tap) => {
  const altered = [...query.matchAll(/[0-9A-F]/g)].map(({ 0: digit, index }) =>
    [...query].with(index, digit === "0" ? "1" : "0").join(""),
  );
  expect(open(`https://example.com/424?${query}`)).toEqual(tap);
  expect(altered.filter(open)).toEqual([]);
});

test("made-up text never opens, and never throws", async () => {
  const digits = fc.constantFrom(6, 14, 15, 16, 32, 48, 64).chain((length) => {
    const unit = fc.constantFrom(..."0123456789ABCDEFg");
    return fc.string({ unit, minLength: length, maxLength: length });
  });
  const name = fc.constantFrom("picc_data", "e", "uid", "ctr", "enc", "cmac", "c");
  const query = fc.array(fc.tuple(name, digits).map((pair) => pair.join("=")));
  await fc.assert(fc.property(query, (fields) => open(fields.join("&")) === undefined));
});
