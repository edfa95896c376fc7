import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loudness } from "../support/audio.ts";
import { CONFIG, startConversations } from "../support/conversations.ts";
import { startCascade } from "../support/scripted-stages.ts";
import { diceSkill } from "./dice.ts";
import { fliteTalker } from "./flite-talker.ts";
import { guessingSkill } from "./guessing.ts";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

test.each(["dice", "guessing", "flite-talker"])("the manual shows %s.ts as it is", (name) => {
  const code = read(`./${name}.ts`).replace(/^import .*\n/gm, "");
  expect(read("../../docs/extending.md")).toContain(code.trim());
});

test("the new tool is called by Gemini", async () => {
  const { gemini, ...host } = await startConversations({}, [diceSkill]);
  gemini.script({ tools: [{ name: "roll_dice" }] });
  const toy = await host.hello();
  toy.press();
  await toy.hearsReply(1);
  expect(gemini.toolResponses).toMatchObject([{ response: { number: expect.any(Number) } }]);
});

test("the new tool is a plain command of the local voice", async () => {
  const toy = await (await startCascade([diceSkill])).hello();
  expect(await toy.says("Can you roll the dice?")).toMatch(/^You rolled a [1-6]!$/);
});

test("the new game opens, and can be won", async () => {
  const host = await startCascade([guessingSkill]);
  host.edge.answer = { ...CONFIG, character: { ...CONFIG.character, name: "Number Guesser" } };
  const toy = await host.hello();
  toy.send({ type: "greet" });
  await toy.hearsReply(1);
  const lines = [toy.link.latest.captions.join(" ")];
  for (let guess = 1; guess <= 10; guess++) {
    lines.push(await toy.says(`Is it ${guess}?`));
  }
  expect(lines.join("")).toMatch(/^Guess my number, from 1 to 10!(Higher!)*You got it!(Lower!)*$/);
});

test("the new back end speaks a reply", async () => {
  const host = await startCascade();
  host.models.stages.speak = fliteTalker();
  const toy = await host.hello();
  expect(await toy.says("How are you?")).toBe("Fine.");
  expect(loudness(toy.link.latest.audio)).toBeGreaterThan(0.01);
});
