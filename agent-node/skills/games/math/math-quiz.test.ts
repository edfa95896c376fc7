import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { judgeSum, MathQuiz } from "./math-quiz.ts";
import { calculate, drawSum, inWords, levelFor } from "./sums.ts";

const SET = { left: 3, operator: "+", right: 4 };

function rule(said, expected, passed, more = {}) {
  const guess = { asked: [said].flat(), expected, passed, heard: "", repeated: false, ...more };
  const { verdict, answer } = judgeSum(SET, guess);
  return verdict === "wrong" ? `wrong, it is ${answer}` : verdict;
}

describe("3 plus 4 was set", () => {
  test.for([
    ["What is three plus four?", "8", "seven", "right"],
    ["What is three plus four?", "8", "eight", "wrong, it is 7"],
    ["You have 3 mangoes and get 4 more. How many now?", "8", "7", "right"],
    ["You have 3 mangoes and get 4 more. How many now?", "8", "8", "wrong, it is 7"],
    ["तीन और चार कितने होते हैं?", "7", "छह", "wrong, it is 7"],
    ["¿Cuánto es tres más cuatro?", "7", "6", "wrong, it is 7"],
    [[], "7", "7", "right"],
  ])(
    "the toy says %j and expects %s, the child says %s: %s",
    ([said, expected, passed, ruling]) => {
      expect(rule(said, expected, passed)).toBe(ruling);
    },
  );

  test.for([
    ["What is nine take away four?", "7", "five", "right"],
    ["What is nine take away four?", "7", "seven", "wrong, it is 5"],
    ["What's 6 x 7?", "48", "forty-two", "right"],
    ["do guna paanch kitna hai?", "7", "das", "right"],
    [
      "Yes, 2 plus 2 is 4! That's 2 in a row, so what is 12 divided by 4?",
      "4",
      "4",
      "wrong, it is 3",
    ],
    ["What is 2 plus 3 times 4?", "14", "20", "right"],
    ["What is 2 minus 5?", "3", "minus three", "right"],
    ["What is 10 divided by 3?", "3", "3.33", "right"],
    ["What is 3 plus 4, doubled?", "14", "14", "right"],
    ["Take 3 plus 4. Now take away 2.", "5", "5", "right"],
    ["What number plus 3 makes 8?", "5", "6", "wrong, it is 5"],
    ["Nine birds sit on a wall and two fly off. How many stay?", "7", "8", "wrong, it is 7"],
    ["Nine birds sit on a wall and four fly off. How many stay?", "6", "5", "unproven"],
    ["Nine birds sit on a wall and four fly off. How many stay?", "7", "5", "unproven"],
    ["How many legs has a spider?", "8", "8", "right"],
    ["How many legs has a spider?", "6", "8", "unproven"],
  ])(
    "the toy asks %j instead and expects %s, the child says %s: %s",
    ([said, expected, passed, ruling]) => {
      expect(rule(said, expected, passed)).toBe(ruling);
    },
  );

  test("after a hint that asks a smaller sum, both answers are right", () => {
    const said = ["What is 3 plus 4?", "Nearly! First, what is 3 plus 3?"];
    expect(["6", "7", "9"].map((passed) => rule(said, "7", passed))).toEqual([
      "right",
      "right",
      "wrong, it is 6",
    ]);
  });

  test("the transcript saves an answer that the model mangled", () => {
    expect(rule("3 plus 4?", "7", "eleven", { heard: "It's seven." })).toBe("right");
  });

  test.for(["I don't know", "three plus four", "seven or eight", "sixty"])(
    "%j is asked again",
    (passed) => {
      expect(rule("3 plus 4?", "7", passed)).toBe("unclear");
    },
  );

  test("a sound-alike that is said again is a miss", () => {
    expect(rule("3 plus 4?", "7", "sixty", { repeated: true })).toBe("wrong, it is 7");
  });
});

const draw = fc.double({ min: 0, max: 1, maxExcluded: true, noNaN: true });
const sums = fc
  .tuple(fc.integer({ min: 1, max: 8 }), draw, draw, draw)
  .map(([level, ...draws]) => drawSum(level, () => draws.pop()));

test("every sum has a counting number for its answer", async () => {
  await fc.assert(
    fc.property(sums, (sum) => Number.isInteger(calculate(sum)) && calculate(sum) > 0),
  );
});

test("whatever was set and whatever the model expects, the sum that was spoken decides", async () => {
  await fc.assert(
    fc.property(sums, sums, fc.nat(300), fc.nat(300), (set, spoken, expected, other) => {
      const verdictOn = (answer) =>
        judgeSum(set, {
          asked: [`Well done! What is ${inWords(spoken)}?`],
          expected: `${expected}`,
          passed: `${answer}`,
          heard: "",
          repeated: true,
        }).verdict;
      fc.pre(other !== calculate(spoken));
      expect([verdictOn(calculate(spoken)), verdictOn(other)]).toEqual(["right", "wrong"]);
    }),
    { numRuns: 300 },
  );
});

describe("the level", () => {
  const at = (level, marks) => [...marks].map((mark) => ({ level, correct: mark === "+" }));

  test.for([
    [2, [], 1],
    [null, [], 3],
    [8, [], 5],
    [15, [], 8],
    [6, at(3, "++"), 3],
    [6, at(3, "+++"), 4],
    [6, [...at(3, "+++"), ...at(4, "+")], 4],
    [6, at(3, "+-"), 3],
    [6, at(3, "--"), 2],
    [6, at(5, "+++"), 5],
    [4, at(1, "--"), 1],
  ])("at age %s after %j is %d", ([age, results, level]) => {
    expect(levelFor(age, results)).toBe(level);
  });

  test("rises within a game", () => {
    const quiz = new MathQuiz(6, [], Math.random);
    const levels = Array.from({ length: 5 }, () => {
      const question = quiz.next();
      question.attempted(true);
      return question.level;
    });
    expect(levels).toEqual([3, 3, 3, 4, 4]);
  });
});
