import { describe, expect, test } from "vitest";
import { namesAnswer } from "./matching.ts";
import { judgeRiddle, RiddleQuiz } from "./riddle-quiz.ts";
import { RIDDLES } from "./riddles.ts";

const CLOCK = RIDDLES.find(({ answer }) => answer === "clock");
const OWN = "I am red and grow on a tree. What am I?";

const rule = (said, expected, passed, heard = "") =>
  judgeRiddle(CLOCK, { asked: [said].flat(), expected, passed, heard, repeated: false }).verdict;

test.for([
  ["I think it's an APPLE!", "apple", true],
  ["apples", "an apple", true],
  ["pineapple", "apple", false],
  ["apple", "pineapple", false],
  ["carpet", "car", false],
  ["plan", "planes", false],
  ["a leaf", "leaves", true],
  ["knives", "knife", true],
  ["butterflies", "butterfly", true],
  ["my teeth", "tooth", true],
  ["watches", "watch", true],
  ["rain bow", "rainbow", true],
  ["icecream", "ice cream", true],
  ["ice", "ice cream", false],
  ["it's not a cat, it's a dog", "cat", false],
  ["it's not a cat, it's a dog", "dog", true],
  ["चांद है", "चाँद", true],
])("%j for %j is %s", ([guess, answer, right]) => {
  expect(namesAnswer(guess, answer)).toBe(right);
});

describe("a riddle that was set", () => {
  test.for([
    ["banana", "a watch", "right"],
    ["banana", "banana", "wrong"],
    ["clock", "ghadi hai", "right"],
    ["clock", "um, I don't know, give me a hint", "unclear"],
  ])("the model expects %s and the child says %j: %s", ([expected, passed, verdict]) => {
    expect(rule(`Here it comes. ${CLOCK.text}`, expected, passed)).toBe(verdict);
  });

  test("the transcript saves an answer that the model mangled", () => {
    expect(rule(CLOCK.text, "clock", "a cloak", "It's a clock.")).toBe("right");
  });

  test("its answer stands after a hint, whatever the model now expects", () => {
    expect(rule([CLOCK.text, "It goes tick tock!"], "time", "clock")).toBe("right");
  });
});

describe("a riddle of the model's own", () => {
  test.for([
    ["an apple", "apples", "right"],
    ["apple", "pineapple", "wrong"],
    ["apple", "clock", "wrong"],
    ["apple or cherry", "cherries", "right"],
    ["a teddy bear", "it's a bear", "right"],
    ["a teddy bear", "polar bear", "wrong"],
    ["rabbit", "bunny", "right"],
    ["", "apple", "unproven"],
  ])("the model expects %j and the child says %j: %s", ([expected, passed, verdict]) => {
    expect(rule(OWN, expected, passed)).toBe(verdict);
  });
});

describe("the riddles", () => {
  const told = (age, history, count) => {
    const quiz = new RiddleQuiz(age, history, Math.random);
    return Array.from({ length: count }, () => quiz.next());
  };

  test("none gives its answer away", () => {
    const givesAway = ({ text, answer, others }) =>
      [answer, ...others].some((each) => namesAnswer(text, each));
    expect(RIDDLES.filter(givesAway)).toEqual([]);
  });

  test("an older child hears them all, the tricky ones first, before any comes again", () => {
    const questions = told(9, [], 45);
    expect(new Set(questions.map(({ id }) => id)).size).toBe(44);
    expect(questions.map(({ level }) => level).join("")).toBe(
      `${"2".repeat(22)}${"1".repeat(22)}2`,
    );
  });

  test("a small child who has heard all the easy ones gets the one told longest ago", () => {
    const easy = RIDDLES.filter(({ level }) => level === 1).map(({ answer }) => answer);
    expect(told(4, easy, 2).map(({ id }) => id)).toEqual(["elephant", "banana"]);
  });
});
