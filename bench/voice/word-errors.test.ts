import { expect, test } from "vitest";
import { wordErrors } from "./word-errors.ts";

test.each([
  ["FIVE THREE NINE ZERO", "5, 3, 90.", 0],
  ["THE CAT SAT DOWN", "the bat sat", 50],
  ["HELLO THERE", "", 100],
  ["NO", "oh no not that", 300],
])("%s heard as %j has %i errors in a hundred words", (said, heard, errors) => {
  expect(wordErrors([{ said, heard }])).toBe(errors);
});
