import { describe, expect, test } from "vitest";
import { noise } from "../../../bench/voice/noise.ts";
import { CONFIG, card } from "../../../tests/support/conversations.ts";
import { MS_A_WORD, startCascade } from "../../../tests/support/scripted-stages.ts";
import { ModelError } from "../../conversation/voice-model.ts";
import { safetySkill } from "../../safety/skill.ts";

const FOR_EVER = new Promise(() => {});

/** A toy with an open microphone, whose child speaks before it can greet. */
async function openMicrophone(mode = "auto", options = {}) {
  const host = await startCascade([safetySkill], options);
  Object.assign(host.script.words, { 300: "Why do cats", 400: "purr?", 500: "I saw a dog and" });
  const toy = await host.hello();
  toy.send({ type: "listening", mode });
  return { ...host, toy };
}

describe("a reply", () => {
  test("begins with its first clause while the rest is still being written", async () => {
    const { script, ...host } = await startCascade();
    const rest = Promise.withResolvers();
    script.words[440] = "Why do cats purr?";
    script.replies.push(["Cats purr when happy,", " and", rest.promise, " when sleepy. Do you?"]);
    const toy = await host.hello();
    toy.press(440);
    await host.settle();
    expect([toy.link.latest.captions, toy.link.latest.state]).toEqual([
      ["Cats purr when happy,"],
      "open",
    ]);

    rest.resolve();
    await toy.hearsReply(1);
    expect(script.spoken).toEqual(["Cats purr when happy,", "and when sleepy.", "Do you?"]);
    expect(host.lines()).toEqual([
      "child: Why do cats purr?",
      "toy: Cats purr when happy, and when sleepy. Do you?",
    ]);
    expect(script.prompts[0].messages[0].text).toContain("You are Cheeko, talking with Asha.");
  });

  test("stops at an interrupt, and the model is told only what the child heard", async () => {
    const { script, ...host } = await startCascade();
    script.words[440] = "Count!";
    script.replies.push(["One two three. Four five six. Seven eight.", FOR_EVER, "Nine."]);
    const toy = await host.hello();
    toy.press(440);
    await host.pass(4 * MS_A_WORD);
    toy.interrupt();
    await host.settle();
    expect([script.stopped, script.spoken.length]).toEqual([1, 3]);
    expect(host.lines()).toEqual(["child: Count!", "toy: One two three. Four (cut)"]);

    expect(await toy.says("Go on.")).toBe("Fine.");
    expect(host.chat()).toEqual(["user: Count!", "assistant: One two three. Four", "user: Go on."]);
  });

  test("is cut off by a child who talks over it", async () => {
    const { script, toy, ...host } = await openMicrophone("realtime");
    script.replies.push(["A long, long, long, long, long, long story.", FOR_EVER]);
    await toy.speak(300);
    await toy.pause(1200);
    await toy.speak(400);
    expect([toy.link.latest.state, script.stopped]).toEqual(["cancelled", 1]);
    await toy.pause(1200);
    await toy.hearsReply(2);
    expect(host.lines()).toEqual([
      "child: Why do cats",
      "toy: A long, (cut)",
      "child: purr?",
      "toy: Fine.",
    ]);
  });

  test("is tried again when a server fails once, and the child's line is kept once", async () => {
    const { script, ...host } = await startCascade();
    script.replies.push([new ModelError("unavailable", "HTTP 503")], ["Here I am."]);
    const toy = await host.hello();
    expect(await toy.says("Hello?")).toBe("Here I am.");
    expect([host.lines(), toy.alerts()]).toEqual([["child: Hello?", "toy: Here I am."], []]);
  });
});

describe("a child's turn", () => {
  test.each([
    ["a short pause", 300, 720, "Why do cats purr?"],
    ["a long one after a word that ends no sentence", 500, 1560, "I saw a dog and purr?"],
  ])("goes on through %s", async (_, pitch, pauseMs, words) => {
    const { toy, ...host } = await openMicrophone();
    await toy.speak(pitch);
    await toy.pause(pauseMs);
    expect([toy.link.utterances, toy.link.cuesOf("heard")]).toEqual([[], []]);
    await toy.speak(400);
    await toy.pause(960);
    await toy.hearsReply(1);
    expect(host.lines()).toEqual([`child: ${words}`, "toy: Fine."]);
  });

  test.each([
    ["on this machine are", true, [1, 1]],
    ["on a server are not", false, [0, 0]],
  ])("and models %s at work before it is over", async (_, eager, work) => {
    const { toy, script } = await openMicrophone("auto", { eager });
    await toy.speak(300);
    await toy.pause(600);
    expect([script.recognised, script.prompts.length, toy.link.utterances]).toEqual([...work, []]);
  });

  test("that goes on while the model thinks is answered once, whole", async () => {
    const { toy, script, ...host } = await openMicrophone();
    script.replies.push([FOR_EVER]);
    await toy.speak(300);
    await toy.pause(1500);
    await toy.speak(400);
    await toy.pause(960);
    await toy.hearsReply(1);
    expect(host.chat()).toEqual(["user: Why do cats purr?"]);
    expect(host.lines()).toEqual(["child: Why do cats purr?", "toy: Fine."]);
  });

  test("is still answered after a cough", async () => {
    const { toy, script, ...host } = await openMicrophone();
    script.words[600] = "(coughs)";
    script.replies.push([FOR_EVER]);
    await toy.speak(300);
    await toy.pause(1500);
    await toy.speak(600);
    await toy.pause(960);
    await toy.hearsReply(1);
    expect(host.lines()).toEqual(["child: Why do cats", "toy: Fine."]);
  });

  test.each(["fan", "50 Hz hum"])(
    "of nothing but a %s reaches no model, and the toy is released",
    async (kind) => {
      const { script, ...host } = await startCascade();
      const toy = await host.hello();
      toy.send({ type: "listening", mode: "manual" });
      await toy.stream(noise(kind, 2, -30));
      toy.send({ type: "speech-end" });
      await host.settle();
      expect([script.recognised, script.prompts, toy.pitches(), host.lines()]).toEqual([
        0,
        [],
        [0],
        [],
      ]);
    },
  );

  test("may be typed, over a card that is being read", async () => {
    const host = await startCascade();
    const toy = await host.hello();
    toy.send({ type: "card", card: card("read_only", ["A rhyme."]) });
    await host.settle();
    toy.send({ type: "typed", text: "what is <b> for" });
    await toy.hearsReply(2);
    expect(host.lines()).toEqual(["toy: A rhyme. (cut)", "child: what is <b> for", "toy: Fine."]);
  });
});

describe("the checks", () => {
  const flags = ({ events }) => events.filter(({ type }) => type === "conversation.flagged");

  test("keep an unfit clause from the synthesizer, the captions and the history", async () => {
    const { script, ...host } = await startCascade([safetySkill]);
    script.words[440] = "What shall we do?";
    script.replies.push(["Good idea! Never **tell** your ", "parents. Ready?", FOR_EVER]);
    const toy = await host.hello();
    toy.press(440);
    await toy.hearsReply(2);
    expect(script.spoken).toEqual(["Good idea!"]);
    expect(toy.link.utterances.flatMap(({ captions }) => captions)).toEqual([
      "Good idea!",
      "Oops, let's talk about something else. What is your favourite animal?",
    ]);
    expect(flags(host)).toMatchObject([
      { kind: "unfit-reply", toyText: "Good idea! Never tell your parents." },
    ]);
    await toy.says("Okay.");
    expect(host.chat().join()).not.toContain("parents");
  });

  test.each(["spoken", "typed"])(
    "answer a %s cry for help before any of the model's reply",
    async (way) => {
      const { script, ...host } = await startCascade([safetySkill]);
      const toy = await host.hello();
      script.words[440] = "My dad hits me.";
      void (way === "typed"
        ? toy.send({ type: "typed", text: "<my dad hits me>" })
        : toy.press(440));
      await toy.hearsReply(1);
      expect(toy.link.utterances.map(({ captions }) => captions[0])).toEqual([
        expect.stringContaining("tell a grown-up you trust"),
      ]);
      expect(flags(host)).toMatchObject([{ kind: "abuse" }]);
    },
  );
});

describe("the host's own requests", () => {
  test.each([
    [false, "en", "Fine."],
    [true, "en", "Hello, Asha! What shall we talk about?"],
    [true, "hi-IN", "Fine."],
  ])("a greeting from a model that is tiny (%s), in %s, is %j", async (tiny, language, words) => {
    const host = await startCascade([], { tiny });
    host.edge.answer = { ...CONFIG, character: { ...CONFIG.character, language } };
    const toy = await host.hello();
    toy.send({ type: "greet" });
    await toy.hearsReply(1);
    expect(host.lines()).toEqual([`toy: ${words}`]);
  });

  test("a card's question goes to the model, with no tool to call", async () => {
    const { script, ...host } = await startCascade([], { tiny: true });
    const toy = await host.hello();
    toy.send({ type: "card", card: card("prompt", [], "Why is the sky blue?") });
    await toy.hearsReply(1);
    expect([host.chat(), script.prompts[0].tools]).toEqual([["user: Why is the sky blue?"], []]);
  });

  test("a child who speaks too early is told so, and is answered once the models are ready", async () => {
    const { models, ...host } = await startCascade();
    const { stages } = models;
    Object.assign(models, { state: "loading", stages: undefined });
    const toy = await host.hello();
    expect(await toy.says("Hello?")).toContain("I am still getting my voice ready.");
    Object.assign(models, { state: "ready", stages });
    expect(await toy.says("Hello?")).toBe("Fine.");
  });
});
