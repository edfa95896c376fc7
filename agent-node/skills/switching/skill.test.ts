import { expect, test } from "vitest";
import {
  CONFIG,
  childNamed,
  MAC,
  startConversations,
} from "../../../tests/support/conversations.ts";
import { EdgeError } from "../../edge/client.ts";
import { switchingSkill } from "./skill.ts";

const cheeko = { ...CONFIG, choices: { characters: ["Cheeko", "Pirate"] } };
const character = { id: 2, name: "Pirate", prompt: "Arr, {{ child_name }}.", greeting: "Ahoy." };
const pirate = { ...cheeko, character: { ...CONFIG.character, ...character } };
const ASK = { tools: [{ name: "update_agent_mode", args: { mode_name: "pirate" } }], tone: 500 };

async function start(
  reply = () => ({ understood: true, config: pirate }),
  config = cheeko,
  others = [],
) {
  const host = await startConversations({}, [switchingSkill, ...others]);
  host.edge.answer = config;
  host.edge.handlers.switch = reply;
  const toy = await host.hello();
  return {
    ...host,
    toy,
    shown: () => toy.link.cuesOf("mode").map((cue) => `${cue.character} in ${cue.mode}`),
    instructions: () => host.gemini.turns.flatMap(({ text }) => text ?? []),
    async askByVoice() {
      host.gemini.script(ASK);
      toy.press();
      await expect.poll(() => toy.link.latest?.state).toBe("ended");
      return host.gemini.toolResponses[0].response;
    },
  };
}

test("the old character finishes its goodbye, and then the new one greets", async () => {
  const { toy, gemini, shown, askByVoice, instructions } = await start();
  expect(await askByVoice()).toEqual({
    status: "ok",
    message: "Switching to Pirate! See you soon!",
  });
  expect(shown()).toEqual(["Cheeko in conversation"]);
  await toy.hearsReply(1);
  await toy.hearsReply(2);
  expect(toy.link.utterances.map(({ state }) => state)).toEqual(["played", "played"]);
  expect([shown().at(-1), instructions()]).toEqual(["Pirate in conversation", ["Ahoy."]]);
  expect(gemini.latest.prompt).toContain("Arr, Asha.");
});

test("the new character's greeting has the variables that other skills give", async () => {
  const config = {
    ...pirate,
    character: { ...pirate.character, greeting: "Say {{ start_word }}." },
  };
  const ladder = () => ({ create: () => ({ facts: () => ({ startWord: "cat" }) }) });
  const { toy, askByVoice, instructions } = await start(
    () => ({ understood: true, config }),
    cheeko,
    [ladder],
  );
  await askByVoice();
  await toy.hearsReply(1);
  await expect.poll(instructions).toEqual(["Say cat."]);
});

test("a child who talks over the goodbye is answered by the new character", async () => {
  const { toy, gemini, settle, askByVoice, instructions } = await start();
  await askByVoice();
  toy.interrupt();
  await settle();
  toy.press();
  await toy.hearsReply(2);
  expect([gemini.latest.prompt.slice(0, 4), instructions()]).toEqual(["Arr,", []]);
});

test("a child who takes over the toy during the goodbye is not swapped back", async () => {
  const { edge, gemini, toy, notify, pass, askByVoice } = await start();
  await askByVoice();
  edge.answer = { ...pirate, child: childNamed("Ravi", 8) };
  await notify({ type: "toy.changed", mac: MAC });
  await pass(5000);
  toy.press();
  await expect.poll(() => gemini.latest.prompt).toContain("Arr, Ravi.");
});

test.each([
  [
    "the present character",
    () => ({ understood: true, config: cheeko }),
    "Cheeko is here already!",
  ],
  [
    "an unknown name",
    () => ({ understood: false, config: cheeko }),
    "No one character has that name. The choices are: Cheeko, Pirate.",
  ],
  ["an edge that is down", () => Promise.reject(new Error("down")), "That did not work."],
])("%s changes nothing, and the model is told", async (_name, reply, message) => {
  const { askByVoice, pass, shown } = await start(reply);
  expect((await askByVoice()).message).toBe(message);
  await pass(5000);
  expect(shown()).toEqual(["Cheeko in conversation"]);
});

test("a switch whose call is cancelled after the edge was asked still takes effect", async () => {
  const saved = Promise.withResolvers();
  const asked = Promise.withResolvers();
  const { toy, gemini, settle, pass, shown } = await start(() => asked.resolve() ?? saved.promise);
  gemini.script(ASK);
  toy.press();
  await asked.promise;
  toy.press();
  await toy.hearsReply(1);
  saved.resolve({ understood: true, config: pirate });
  await settle();
  await pass(0);
  expect(shown()).toEqual(["Cheeko in conversation", "Pirate in conversation"]);
});

test("quick presses are each shown, and only the last character greets", async () => {
  const configs = [pirate, cheeko, pirate];
  const host = await start(() => ({ understood: true, config: configs.shift() }));
  for (let press = 0; press < 3; press++) {
    host.toy.send({ type: "change-character" });
    await host.pass(200);
  }
  await host.pass(700);
  await host.toy.hearsReply(1);
  expect([host.shown().length, host.instructions(), host.gemini.attempts]).toEqual([
    4,
    ["Ahoy."],
    1,
  ]);
});

test("a button that fails is answered with the toy's present state", async () => {
  const { toy, settle, shown } = await start(() => Promise.reject(new Error("down")));
  toy.send({ type: "change-mode" });
  await settle();
  expect(shown()).toEqual(["Cheeko in conversation", "Cheeko in conversation"]);
});

test("a character without the tool set is not offered the tool", async () => {
  const locked = { ...cheeko, character: { ...cheeko.character, tools: [] } };
  const { toy, gemini, connected } = await start(undefined, locked);
  toy.press();
  await connected();
  expect(gemini.latest.setup.tools).toBeUndefined();
});

test("a toy that comes back while the edge is down is still the character it became", async () => {
  const { edge, toy, hello, askByVoice } = await start();
  await askByVoice();
  await toy.hearsReply(1);
  await toy.hearsReply(2);
  toy.link.close("goodbye");
  edge.answer = new EdgeError(0, "No answer from the edge");

  const { link } = await hello();
  expect(link.cuesOf("mode").map(({ character }) => character)).toEqual(["Pirate"]);
});
