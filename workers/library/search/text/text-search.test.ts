import * as fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { addTitles, ask, queriesOf } from "../../../../bench/search-accuracy/measure.ts";
import { signIn } from "../../../../tests/support/accounts.ts";
import { useEdge } from "../../../../tests/support/edge.ts";
import { libraryOf } from "../../../../tests/support/library.ts";

const edge = useEdge();
const library = libraryOf(edge);

beforeAll(() => addTitles(edge.admin), 180_000);

test("with no model, search keeps its documented accuracy and offers no wrong title", async () => {
  const answers = await ask(edge.admin, queriesOf("held-out"), "merged");
  const offered = answers.filter((answer) => answer.found !== "-");
  expect(offered.filter((answer) => answer.found !== answer.expected)).toEqual([]);
  expect(offered.length).toBeGreaterThanOrEqual(61);
});

test.each([
  ["happy and you know it", "If You're Happy and You Know It"],
  ["the one that goes you are my sunshine my only sunshine", "You Are My Sunshine"],
  ["please play you and me", "You and Me"],
  ["up", "Up"],
  ["a b c", "The ABC Song"],
  ["5 little ducks", "Five Little Ducks"],
  ['bingo" NOT ^*(', "Bingo"],
])("%s finds %s first", async (words, title) => {
  expect((await library.titlesFor(words))[0]).toBe(title);
});

test.each(["play a song", "spider man", "🎵🎵", '"', "sounds:*", "NEAR(x y)"])(
  "%s finds nothing",
  async (words) => {
    expect(await library.titlesFor(words)).toEqual([]);
  },
);

test("a parent can search", async () => {
  const parent = await signIn(edge);
  const { list, semantic } = await parent.must("GET", "/toy/admin/library/search?words=bingo");
  expect([list[0].title, semantic]).toEqual(["Bingo", "off"]);
});

test("a search costs one round trip", async () => {
  expect(await edge.roundTripsOf(() => library.search("bingo"))).toBe(1);
});

test("any words at all get an answer", async () => {
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.string(),
    fc.string({ unit: "grapheme" }),
  );
  const words = text.filter((value) => value !== "" && !value.includes("\0"));
  await fc.assert(
    fc.asyncProperty(words, async (value) => Array.isArray(await library.titlesFor(value))),
  );
});
