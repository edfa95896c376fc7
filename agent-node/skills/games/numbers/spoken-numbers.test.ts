import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { HINDI_NUMBERS } from "./hindi.ts";
import { spokenNumbers } from "./spoken-numbers.ts";

const answer = (text) => spokenNumbers(text).at(-1);

const SMALL = `zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen
  fifteen sixteen seventeen eighteen nineteen`.split(/\s+/);
const TENS = "twenty thirty forty fifty sixty seventy eighty ninety".split(" ");

function inEnglish(value) {
  const rest = (joint, part) => (part === 0 ? "" : joint + inEnglish(part));
  if (value < 20) {
    return SMALL[value];
  }
  if (value < 100) {
    return TENS[Math.floor(value / 10) - 2] + rest("-", value % 10);
  }
  return value < 1000
    ? `${SMALL[Math.floor(value / 100)]} hundred${rest(" and ", value % 100)}`
    : `${inEnglish(Math.floor(value / 1000))} thousand${rest(" ", value % 1000)}`;
}

const inDevanagari = (value) => value.toLocaleString("hi-u-nu-deva");

const spoken = fc.oneof(
  fc
    .tuple(fc.oneof(fc.nat(100), fc.nat(9999)), fc.constantFrom(inEnglish, inDevanagari, String))
    .map(([value, write]) => ({ value, words: write(value) })),
  fc
    .nat(99)
    .chain((value) => fc.constantFrom(...HINDI_NUMBERS[value]).map((words) => ({ value, words }))),
);

describe("a child's answer", () => {
  test.for([
    ["I want to say five", 5],
    ["three plus four is seven", 7],
    ["3+4=7", 7],
    ["seven is three plus four", 7],
    ["seven, because I had three and got four more", 7],
    ["six, no, seven", 7],
    ["six no wait I mean seven", 7],
    ["seven, not six", 7],
    ["it's seven, no?", 7],
    ["chhe nahi, saat", 7],
    ["saat hai, chhe nahi", 7],
    ["this one is nine", 9],
    ["Eight! I am six years old", 8],
    ["she will be nine years old", 9],
    ["seven times!", 7],
    ["to", 2],
    ["I want to say to", 2],
    ["um, is it for?", 4],
    ["I think it's ate", 8],
    ["tree", 3],
    ["won", 1],
    ["three, no, to", 2],
    ["twenty to", 22],
    ["for hundred", 400],
    ["a hundred and one", 101],
    ["1,000", 1000],
    ["mujhe lagta hai do", 2],
    ["ek aur ek do", 2],
    ["do sau pachaas", 250],
    ["bees hai", 20],
    ["sau", 100],
    ["जवाब पाँच है", 5],
    ["एक सौ बारह", 112],
    ["४२", 42],
    ["ट्वेंटी वन", 21],
    ["a half", 0.5],
    ["one half", 0.5],
    ["two and a half", 2.5],
    ["3½", 3.5],
    ["three quarters", 0.75],
    ["two point five", 2.5],
    ["2.5.", 2.5],
    ["dedh", 1.5],
    ["ढाई", 2.5],
    ["saadhe teen", 3.5],
    ["paune do", 1.75],
    ["dedh sau", 150],
    ["minus three", -3],
    ["it's negative two", -2],
    ["-4", -4],
    ["two minus five is minus three", -3],
    ["माइनस सात", -7],
    ["hmm - seven", 7],
  ])("%s is %d", ([text, value]) => {
    expect(answer(text)).toBe(value);
  });

  test.for([
    "",
    "I don't know what to do",
    "I want to",
    "what is it for",
    "I ate",
    "this one is too hard",
    "one more time please",
    "ek minute",
    "जवाब बता दो",
    "three plus four",
    "I like the tree",
  ])("%j holds no number", (text) => {
    expect(spokenNumbers(text)).toEqual([]);
  });

  test("guesses stand side by side unless one is taken back", () => {
    expect(spokenNumbers("five or six")).toEqual([5, 6]);
    expect(spokenNumbers("five or six, sorry, seven")).toEqual([7]);
  });
});

describe("Hindi", () => {
  test("every spelling of 0 to 99 reads as its own number", () => {
    const misread = HINDI_NUMBERS.flatMap((spellings, value) =>
      spellings.filter((spelling) => answer(spelling) !== value),
    );
    expect([HINDI_NUMBERS.length, misread]).toEqual([100, []]);
  });

  test.for([
    ["gyaarah", 11],
    ["atthaarah", 18],
    ["chobees", 24],
    ["pacchees", 25],
    ["pachis", 25],
    ["chabbees", 26],
    ["sattaees", 27],
    ["paintees", 35],
    ["chaalees", 40],
    ["pachaas", 50],
    ["ikyaawan", 51],
    ["baawan", 52],
    ["chounsath", 64],
    ["satattar", 77],
    ["pachaasi", 85],
    ["nawasi", 89],
    ["ninyanwe", 99],
    ["ninyaanabe", 99],
    ["पांच", 5],
    ["बाइस", 22],
    ["निन्यानबे", 99],
  ])("the unlisted spelling %s is %d", ([text, value]) => {
    expect(answer(text)).toBe(value);
  });

  test("English that looks like a Hindi number is not one", () => {
    const lookalikes =
      "this, at, tin can, chair, cheer, chess, bath, bias, solar, better, so, dash";
    expect(spokenNumbers(lookalikes)).toEqual([]);
  });
});

describe("any number, in any script", () => {
  const sentences = ["#", "I want to say #", "Is it #?", "Um... it's #!", "mujhe lagta hai # hoga"];

  test("is found inside a sentence", async () => {
    await fc.assert(
      fc.property(spoken, fc.constantFrom(...sentences), ({ value, words }, sentence) => {
        expect(spokenNumbers(sentence.replace("#", words))).toEqual([value]);
      }),
      { numRuns: 1000 },
    );
  });

  test("replaces the one that it corrects, and the sum that it answers", async () => {
    await fc.assert(
      fc.property(spoken, spoken, (first, { value, words }) => {
        expect(spokenNumbers(`${first.words}, no, ${words}`)).toEqual([value]);
        expect(spokenNumbers(`${first.words} plus ${first.words} is ${words}`)).toEqual([value]);
      }),
      { numRuns: 500 },
    );
  });

  test("can be negative, or have a half", async () => {
    await fc.assert(
      fc.property(spoken, ({ value, words }) => {
        expect(answer(`minus ${words}`)).toBe(0 - value);
        expect(answer(`${words} and a half`)).toBe(value + 0.5);
      }),
      { numRuns: 500 },
    );
  });

  test("no jumble of words gives anything but numbers", async () => {
    const word = fc.oneof(
      fc.string({ unit: "grapheme" }),
      spoken.map(({ words }) => words),
      fc.constantFrom(..."minus point and a half hundred sau saadhe no to / - , .".split(" ")),
    );
    await fc.assert(
      fc.property(fc.array(word), (words) => {
        expect(spokenNumbers(words.join(" ")).filter(Number.isNaN)).toEqual([]);
      }),
      { numRuns: 500 },
    );
  });
});
