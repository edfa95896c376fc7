import { expect, test } from "vitest";
import { SAMPLE_FACTS } from "../../../template/sample-facts.ts";
import { renderTemplate } from "../../../template/template.ts";
import { demoCharacters } from "./demo-characters.ts";

const [cheeko] = demoCharacters;
const aboutTheChild = (facts) =>
  /Who is listening\n(.*?)\n\n/s.exec(renderTemplate(cheeko.prompt, facts))[1].split("\n");

test("Cheeko is told the child's name, age and interests", () => {
  expect(aboutTheChild({ ...SAMPLE_FACTS, memories: [] })).toEqual([
    "- The child is called Mira. Use the name now and then, not in every reply.",
    "- Age 7: use short sentences, and explain a new word with something familiar.",
    "- Favourite things: dinosaurs, drawing, space. Draw on them when they fit.",
    "- A note from a parent: She's shy at first.",
  ]);
});

test("without a profile, Cheeko's prompt has no gaps", () => {
  expect(aboutTheChild({ child: null, timeZone: "UTC", now: 0 })).toEqual([
    '- You do not know the child\'s name, and you do not need it. "Friend" will do.',
    "- Speak as you would to a six-year-old, and adjust to what you hear.",
  ]);
});
