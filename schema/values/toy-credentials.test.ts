import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Mac } from "./mac.ts";
import { issueToyToken, readToyToken } from "./toy-credentials.ts";

const toy = { mac: Mac.parse("02:00:00:AA:BB:01"), generation: 3 };
const token = issueToyToken(["old"], toy);

test("a token names its toy for as long as its secret is listed", () => {
  expect(readToyToken(["new", "old"], token)).toEqual(toy);
  expect(readToyToken(["new"], token)).toBeUndefined();
});

test("a token with any one character changed is refused", async () => {
  const position = fc.nat(token.length - 1);
  await fc.assert(
    fc.property(position, fc.constantFrom(..."0123456789abcdefABCDEF."), (index, character) => {
      fc.pre(token[index] !== character);
      const altered = token.slice(0, index) + character + token.slice(index + 1);
      expect(readToyToken(["old"], altered)).toBeUndefined();
    }),
    { numRuns: 500 },
  );
});
