import { describe, expect, test } from "vitest";
import { ConversationConfig } from "../../../schema/calls/conversation-config.ts";
import { Hardware, toolsByDialect } from "../../../simulator/firmware/tools.ts";
import { CONFIG } from "../../../tests/support/conversations.ts";
import { startCascade } from "../../../tests/support/scripted-stages.ts";
import { controlsSkill } from "../../skills/controls/skill.ts";
import { RIDDLES } from "../../skills/games/riddles/riddles.ts";
import { gamesSkill } from "../../skills/games/skill.ts";
import { memorySkill } from "../../skills/memory/skill.ts";

function character(changes) {
  return ConversationConfig.parse({ ...CONFIG, character: { ...CONFIG.character, ...changes } });
}

describe("the toy's controls", () => {
  async function start(config = CONFIG) {
    const hardware = new Hardware();
    const firmware = toolsByDialect.cheeko;
    const tools = {
      list: async () => firmware.map(({ name }) => name),
      call: async (name, args = {}) =>
        JSON.stringify(
          firmware.find((tool) => tool.name === name).call({ hardware }, args) ?? true,
        ),
    };
    const source = controlsSkill();
    const create = (context) => source.create({ ...context, toyTools: tools });
    const host = await startCascade([() => ({ create })]);
    host.edge.answer = config;
    return { ...host, hardware, toy: await host.hello() };
  }

  test("obey a plain command with no language model, within the parent's cap", async () => {
    const { toy, script, hardware } = await start({
      ...CONFIG,
      limits: { ...CONFIG.limits, maxVolume: 75 },
    });
    expect(await toy.says("Louder, please!")).toBe(
      "Volume is at 75%, the loudest that a parent allows.",
    );
    expect(await toy.says("Stop.")).toBe("Okay.");
    expect([hardware.volume, script.prompts]).toEqual([75, []]);
  });

  test("obey the model's own call, and it phrases the result in another language", async () => {
    const { toy, script, hardware } = await start(character({ language: "hi" }));
    const call = { id: "1", name: "self_set_volume", args: { volume: 20 } };
    script.replies.push([call], ["आवाज़ कम कर दी।"]);
    expect(await toy.says("आवाज़ बीस कर दो")).toBe("आवाज़ कम कर दी।");
    expect([hardware.volume, script.prompts[1].messages.at(-1)]).toEqual([
      20,
      { role: "tool", call, result: { status: "ok", message: "Volume is at 20%" } },
    ]);
  });

  test("are taken from a model that calls them again and again", async () => {
    const { toy, script } = await start(character({ language: "hi" }));
    const calls = ["1", "2", "3"].map((id) => [{ id, name: "self_get_volume", args: {} }]);
    script.replies.push(...calls, ["सत्तर।"]);
    expect(await toy.says("आवाज़ कितनी है")).toBe("सत्तर।");
    expect(script.prompts.map(({ tools }) => tools.length > 0)).toEqual([true, true, true, false]);
  });
});

describe("a game needs no language model", () => {
  async function start(game) {
    const host = await startCascade([gamesSkill]);
    host.edge.answer = character({ tools: [game] });
    const toy = await host.hello();
    toy.send({ type: "greet" });
    await toy.hearsReply(1);
    const verdicts = () =>
      host.events.filter(({ type }) => type === "game.attempted").map(({ correct }) => correct);
    return { ...host, toy, verdicts, opening: toy.link.latest.captions.join(" ") };
  }

  function answerTo(line) {
    const [, left, operator, right] = /What is (\d+) (plus|minus) (\d+)\?$/.exec(line) ?? [];
    const [, one, other] = /What is (\d+) times (\d+)\?$/.exec(line) ?? [];
    return left ? Number(left) + (operator === "plus" ? 1 : -1) * right : one * other;
  }

  test("sums, from a miss to a win", async () => {
    const { toy, opening, script, verdicts } = await start("math_game");
    let line = await toy.says("A hundred.");
    expect(line).toBe(`Not quite. Try again! ${/What is .*/.exec(opening)}`);
    for (let round = 0; round < 5; round++) {
      line = await toy.says(`I think it's ${answerTo(line)}.`);
    }
    expect(line).toMatch(/^That's right, and you have won!/);
    expect([verdicts(), script.prompts]).toEqual([[false, true, true, true, true, true], []]);
  });

  test("riddles, where other talk goes to the model and costs no try", async () => {
    const { toy, opening, verdicts } = await start("riddle_game");
    const bare = (text) => text.replace(/\W/g, "");
    const { answer } = RIDDLES.find(({ text }) => bare(opening).endsWith(bare(text)));
    expect(await toy.says("Why do we play this?")).toBe("Fine.");
    expect(await toy.says("I don't know.")).toMatch(/^Here it is again\./);
    expect(await toy.says(`Is it a ${answer}?`)).toMatch(/^That's right! That makes 1\./);
    expect(verdicts()).toEqual([true]);
  });

  test("the word ladder, with a reminder that ends when the child says stop", async () => {
    const { toy, opening, pass, verdicts } = await start("word_ladder");
    const letter = /letter (\w)\?$/.exec(opening)[1].toLowerCase();
    const words =
      "banana dolphin flower garden kitten lemon monkey napkin pencil rabbit sandwich tiger";
    const word = words.split(" ").find((each) => each.startsWith(letter));
    expect(await toy.says(`${word}.`)).toMatch(
      new RegExp(`^Yes! That makes 1\\. Our word is ${word}`),
    );
    await pass(15_000);
    await toy.hearsReply(3);
    expect(toy.link.latest.captions[0]).toBe("There is no hurry.");
    expect(await toy.says("Stop!")).toBe("Okay.");
    await pass(30_000);
    expect([toy.link.utterances.length, verdicts()]).toEqual([4, [true]]);
  });
});

test("memory keeps what a small model restates, and drops what it makes up", async () => {
  const { script, ...host } = await startCascade([memorySkill]);
  const toy = await host.hello();
  await toy.says("I have a dog called Bruno. I like trains. Do you like trains?");
  await toy.says("I don't like peas. I go to Elm school and I like it.");
  const answers = [
    ["Dog", "The child has a dog called Bruno."],
    ["trains", "The child likes big red trains."],
    ["peas", "The child likes peas."],
  ];
  script.replies.push(...answers.map(([topic, fact]) => [JSON.stringify({ topic, fact })]));
  await host.conversations.close();
  expect(
    script.prompts.filter(({ schema }) => schema).map(({ messages }) => messages.at(-1).text),
  ).toEqual(["I have a dog called Bruno.", "I like trains.", "I don't like peas."]);
  expect(host.events.at(-1).facts).toEqual([
    { topic: "dog", text: "The child has a dog called Bruno.", entity: null },
  ]);
});
