import * as fc from "fast-check";
import { expect, test } from "vitest";
import { demoCharacters } from "../../cli/start/demo/demo-characters.ts";
import { choose, matchName } from "./choose.ts";

const cast = [...demoCharacters, { name: "Captain Jo-Jo", aliases: ["समुद्री डाकू"] }].map(
  (character, index) => ({ id: index + 1, mode: "conversation", ...character }),
);
const named = (wanted) => cast.find(({ name }) => name === wanted);

test.each([
  ["Cheeko", "chiko, chico, cheeko, cheek o, default, default mode, normal, normal mode, regular"],
  ["Math Tutor", "math tutor, math, maths, math mode, math teacher, mathematics"],
  ["Riddle Solver", "riddle solver, riddle, riddles, riddle mode, riddle game, puzzle, puzzles"],
  ["Word Ladder", "word ladder, word game, word, words, ladder, word ladder game"],
  [
    "Story",
    "story, story mode, story time, storytelling, storyteller, tell stories, tell story, story teller",
  ],
  ["Music", "music, music mode, musician, music time, sing, singing, song, songs"],
  ["Tutor", "tutor, tutor mode, teacher, teach, teaching, study, study mode, learning, learn"],
  ["Chat", "chat, chat mode, talk, conversation, friend, buddy, chatting"],
  ["Math Tutor", " MATH_TUTOR , math-tutor, the maths tutor, math tutor mode, ｍａｔｈ"],
  ["Cheeko", "talk to Cheeko!, back to normal please"],
  ["Captain Jo-Jo", "captain jo jo, मुझे समुद्री डाकू चाहिए"],
  [undefined, "aftermath, sword, single, history, a, mode, ?!, , captain, story or music"],
])("%s is meant by: %s", (name, phrases) => {
  const spoken = phrases.split(", ");
  expect(spoken.map((phrase) => matchName(phrase, cast)?.name)).toEqual(spoken.map(() => name));
});

test("without a Tutor, the word means the Math Tutor", () => {
  const others = cast.filter(({ name }) => name !== "Tutor");
  expect(matchName("tutor", others).name).toBe("Math Tutor");
});

test("any name finds its own character", async () => {
  await fc.assert(
    fc.property(fc.string({ unit: "grapheme", minLength: 1 }), (name) => {
      expect(matchName(name, [{ name, aliases: [] }, ...cast]).name).toBe(name);
    }),
  );
});

test.each([
  ["change-character", "Cheeko", "conversation", "Story", "story"],
  ["change-character", "Music", "music", "Tutor", "conversation"],
  ["change-character", "Captain Jo-Jo", "music", "Cheeko", "conversation"],
  ["change-mode", "Captain Jo-Jo", "conversation", undefined, "music"],
  ["change-mode", "Captain Jo-Jo", "story", undefined, "conversation"],
  ["change-mode", "Music", "music", "Story", "story"],
  ["change-mode", "Story", "story", "Cheeko", "conversation"],
])("%s takes %s in %s to %s in %s", (type, name, mode, ...expected) => {
  const choice = choose({ type }, { character: named(name), mode }, cast);
  expect([choice.character?.name, choice.mode]).toEqual(expected);
});
