import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import jinja2 from "./jinja2-results.json" with { type: "json" };
import { SAMPLE_FACTS } from "./sample-facts.ts";
import { checkTemplate, renderTemplate } from "./template.ts";

const NO_CHILD = { child: null, timeZone: SAMPLE_FACTS.timeZone, now: SAMPLE_FACTS.now };

/**
 * Each row is a template, what Jinja2 3.1.6 rendered for the sample facts, and what it rendered
 * with no child. Null stands for an exception.
 */
describe("a template renders as in Jinja2", () => {
  test.each([
    ["for a known child", SAMPLE_FACTS, 1],
    ["with no child", NO_CHILD, 2],
  ])("%s", (_title, facts, column) => {
    const rows = jinja2.filter((row) => row[column] !== null);
    expect(rows.map(([template]) => [template, renderTemplate(template, facts)])).toEqual(
      rows.map((row) => [row[0], row[column]]),
    );
  });

  test("and goes on where Jinja2 raises", () => {
    const raising = jinja2.filter((row) => row.includes(null));
    expect(new Set(raising.map(([template]) => checkTemplate(template).length))).toEqual(
      new Set([0]),
    );
  });
});

test.each([
  ["{{ child_nmae }}", 'unknown variable "child_nmae"'],
  ["{% for a in [] %}{% endfor %}{{ a }}", 'unknown variable "a"'],
  ["{{ loop.index }}", 'unknown variable "loop"'],
  ["{{ memory_entities[0].nmae }}", 'unknown field "nmae"'],
  ["{{ child_name | shout }}", 'unknown filter "shout"'],
  ["{{ child_name is loud }}", 'unknown test "loud"'],
  ["{{ child_name | trim('x') }}", 'the filter "trim" takes only: no arguments'],
  ["{{ child_interests | map('upper') }}", 'the filter "map" takes only: attribute'],
  ["{{ child_age === 3 }}", 'unknown operator "==="'],
  ["{{ child_age / 2 }}", "/ and ** are not allowed; divide whole numbers with //"],
  ["{{ 1.5 }}", "only whole numbers and quoted text can be written as values"],
  ["{{ 99999999999999999999 }}", "the number is too large"],
  ["{{ child_name[::2] }}", "this kind of expression is not allowed"],
  ["{{ child_name[] }}", "the brackets are empty"],
  ["{% if child_name %}\nHello\n\nthere", 'this "if" has no "endif"'],
  ["{% for a in [] %}\nHello", 'this "for" has no "endfor"'],
  ["{% for a in [] %}{% endif %}", '"endif" does not belong to the tag that is open'],
  ["{% set child_name.x = 1 %}", "only a plain name can be given a value"],
  ["{{ child_name }\nHello", "expected }}"],
  ["{{ }}\nHello", "a value is missing"],
  ["{% if child_name == “Mira” %}{% endif %}", 'unknown variable "“Mira”"'],
  ["{{ child_name | default('friend) }}\nHello\nthere", "a tag or a quote is not closed"],
  ["{# a note\nHello\nthere", "expected end of comment, got end of file"],
])("%j is refused by line and cause", (template, cause) => {
  expect(checkTemplate(`One\r\nTwo\n${template}`)).toEqual([{ line: 3, cause }]);
});

describe("a template cannot run code", () => {
  test.each([
    ["{{ range.constructor('return process')() }}", "a template cannot call functions"],
    ["{{ child_name.constructor }}", 'unknown field "constructor"'],
    ["{{ child_name['__proto__'] }}", 'unknown field "__proto__"'],
    ["{{ child_name.constructor('1') }}", 'unknown method "constructor"'],
    ["{{ child_name | constructor }}", 'unknown filter "constructor"'],
    ["{{ constructor }}", 'unknown variable "constructor"'],
    ["{{ r/(a+)+$/ }}", "only whole numbers and quoted text can be written as values"],
    ["{% include 'other' %}", 'the tag "include" is not allowed; use if, for, set, raw'],
    ["{% macro m() %}{% endmacro %}", 'the tag "macro" is not allowed; use if, for, set, raw'],
  ])("%s", (template, cause) => {
    expect(checkTemplate(template)).toEqual([{ line: 1, cause }]);
  });

  test("a computed key finds nothing of JavaScript's", () => {
    const template =
      "{% for it in [child_name, child_interests, memory_entities[0], 1] %}" +
      "{{ it['con' ~ 'structor'] }}{{ it.get('__proto__', '') }}{{ it.length }}.{% endfor %}";
    expect(renderTemplate(template, SAMPLE_FACTS)).toBe("....");
  });
});

describe("a template cannot take unbounded time or memory", () => {
  const tooLarge = "the text grows beyond 200000 characters";
  const long = "{% set a = 'x' * 100000 %}";

  test.each([
    [
      "nested loops",
      `${"{% for i in '0123456789' %}".repeat(12)}${"{% endfor %}".repeat(12)}`,
      "the template does too much work; use fewer or shorter loops",
    ],
    ["a long output", `${long}{% for i in 'abc' %}{{ a }}{% endfor %}`, tooLarge],
    ["a repeated text", "{{ 'x' * 9000000000 }}", tooLarge],
    ["a doubling text", `{% set a = 'x' %}${"{% set a = a ~ a %}".repeat(60)}`, tooLarge],
    ["a doubling list", `{% set a = [1] %}${"{% set a = a + a %}".repeat(60)}`, tooLarge],
    ["a squaring replace", `${long}{{ a | replace('x', a) }}`, tooLarge],
    ["a squaring join", `${long}{{ a | join(a) }}`, tooLarge],
    [
      "a list of itself",
      `{% set a = 1 %}${"{% set a = [a, a] %}".repeat(60)}`,
      "lists are nested more than 8 deep",
    ],
    ["deep brackets", `{{ ${"(".repeat(9000)} }}`, "tags or brackets are nested more than 40 deep"],
    ["a long chain", `{{ 1${"|int".repeat(7000)} }}`, "an expression has more than 100 steps"],
    ["a long blank", `${" ".repeat(31_000)}x{{- 1 }}`, "more than 500 blanks in a row"],
    ["unclosed raw tags", "{% raw -%}".repeat(3000), 'this "raw" has no "endraw"'],
    ["a long source", "x".repeat(32_001), "the template is longer than 32000 characters"],
  ])("%s", (_title, template, cause) => {
    expect(checkTemplate(template)).toEqual([{ line: 1, cause }]);
  });
});

test("a damaged template gives faults within its lines, and never another error", async () => {
  const pieces =
    "{{ }} {% %} {# #} ( ) [ ] { } : , . | ' \\ - = ~ \n if is not in for set raw 1".split(" ");
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom("", ...pieces));
  await fc.assert(
    fc.property(
      fc.constantFrom(...jinja2),
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      ([sound], edits) => {
        const characters = [...sound];
        for (const [at, cut, piece] of edits) {
          characters.splice(at % (characters.length + 1), cut, piece);
        }
        const template = characters.join("");
        const lines = template.split(/\r\n?|\n/).length;
        expect(checkTemplate(template).filter(({ line }) => !(line >= 1 && line <= lines))).toEqual(
          [],
        );
      },
    ),
    { numRuns: 1000 },
  );
});
