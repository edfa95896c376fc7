import { beforeAll, describe, expect, test } from "vitest";
import { childSpeech } from "../../bench/host/speech.ts";
import { atLevel, NOISES, noise } from "../../bench/voice/noise.ts";
import { decodeFrames } from "../../simulator/audio/opus.ts";
import { silence } from "../../tests/support/audio.ts";
import { card, startConversations } from "../../tests/support/conversations.ts";
import { samplesOf } from "../audio/samples.ts";
import { safetySkill } from "../safety/skill.ts";

let softSpeech = null;
beforeAll(async () => {
  softSpeech = atLevel(samplesOf(decodeFrames(await childSpeech(30), 16_000)), -44);
});

describe.each([
  ["a card", (toy) => toy.send({ type: "card", card: card("read_only", ["A rhyme."]) })],
  ["an abort", (toy) => toy.interrupt()],
])("on an open microphone after %s", (_, act) => {
  /** How often the host takes the sound for a child who has begun to speak. */
  async function turnsBegunBy(pcm) {
    const events = [];
    const observer = () => ({ create: () => ({ follow: ({ type }) => events.push(type) }) });
    const host = await startConversations({}, [observer]);
    const toy = await host.hello();
    toy.send({ type: "card", card: card("read_only", ["Hello."]) });
    await toy.hearsReply(1);
    act(toy);
    await host.pass(1000);
    toy.send({ type: "listening", mode: "auto" });
    toy.stream(Buffer.concat([silence(300, 16_000), pcm]));
    return events.filter((type) => type === "child-started").length;
  }

  test("speech at -44 dBFS is heard", async () => {
    expect(await turnsBegunBy(softSpeech)).toBe(1);
  });

  test("no fan or hum at that level is a turn", async () => {
    const sounds = Object.keys(NOISES).flatMap((kind) => [
      noise(kind, 2, -44),
      silence(600, 16_000),
    ]);
    expect(await turnsBegunBy(Buffer.concat(sounds))).toBe(0);
  });
});

describe("a typed turn", () => {
  test("is answered by Gemini in place of the greeting, and recorded once", async () => {
    const { gemini, ...host } = await startConversations();
    gemini.script({ say: "They are happy." });
    const toy = await host.hello();
    toy.send({ type: "listening", mode: "auto" });
    toy.send({ type: "typed", text: "why do cats purr" });
    await toy.hearsReply(1);
    await host.pass(5000);
    expect(gemini.turns.map(({ text }) => text)).toEqual(["why do cats purr"]);
    expect(host.lines()).toEqual(["child: why do cats purr", "toy: They are happy."]);
  });

  test("is checked like speech, before the model has it", async () => {
    const { gemini, ...host } = await startConversations({}, [safetySkill]);
    const toy = await host.hello();
    toy.send({ type: "typed", text: "my dad hits me" });
    await toy.hearsReply(1);
    expect([gemini.turns, host.spoken]).toEqual([
      [],
      [expect.stringContaining("grown-up you trust")],
    ]);
    expect(host.events).toContainEqual(expect.objectContaining({ kind: "abuse" }));
  });
});
