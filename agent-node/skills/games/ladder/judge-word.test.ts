import { expect, test } from "vitest";
import { Dictionary } from "./dictionary.ts";
import { judgeWord } from "./judge-word.ts";

const hasWord = await new Dictionary().open();

test("the dictionary holds whole words, from its first to its last", () => {
  const words = ["aa", "zzzs", "colour", "color", "tuesday", "elepha", "lephant", "", "पानी"];
  expect(words.filter(hasWord)).toEqual(["aa", "zzzs", "colour", "color", "tuesday"]);
});

test.for([
  ["cat", "Tiger!", "", "tiger"],
  ["cat", "my word is tiger", "", "tiger"],
  ["cat", "T for tiger", "", "tiger"],
  ["cat", "the", "", "the"],
  ["cat", "diger", "Um, tiger.", "tiger"],
  ["box", "X-ray", "", "xray"],
  ["milk", "night", "night", "knight"],
  ["cat", "dog", "dog", "dog: letter"],
  ["cat", "dog", "I saw two big trucks and a dog", "dog: letter"],
  ["cat", "tlorp", "", "tlorp: unknown"],
  ["tent toast", "tent", "", "tent: repeated"],
  ["dog", "gun", "", "gun: unfit"],
  ["cat", "beer", "", "beer: unfit"],
  ["cat", "I don't know", "I don't know", undefined],
  ["cat", "umm", "", undefined],
  ["cat", "t", "", undefined],
  ["cat", "टमाटर", "", undefined],
])("after %s, %j heard as %j is %s", ([chain, passed, heard, ruling]) => {
  const rung = judgeWord(chain.split(" "), { passed, heard }, hasWord);
  expect(rung && [rung.word, rung.fault].filter(Boolean).join(": ")).toBe(ruling);
});
