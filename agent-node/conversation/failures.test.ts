import { describe, expect, test } from "vitest";
import { DEADLINE, INTERNAL, INVALID, QUOTA } from "../../tests/stand-ins/gemini-rules.ts";
import { tone, toneSequence } from "../../tests/support/audio.ts";
import { CONFIG, startConversations } from "../../tests/support/conversations.ts";
import { SPEECH_PITCH } from "../../tests/support/tone-speech.ts";

async function afterGreeting(environment) {
  const host = await startConversations(environment);
  const toy = await host.hello();
  toy.send({ type: "greet" });
  await toy.hearsReply(1);
  return { ...host, toy, first: host.gemini.latest };
}

async function failed(host, count) {
  await expect.poll(() => host.logs.filter(({ fault }) => fault).length).toBe(count);
}

describe("resumption", () => {
  test("after a handle, goAway and 1011, it resumes with the toy unaware", async () => {
    const { gemini, toy, first, ...host } = await afterGreeting();
    const cues = [...toy.link.cues];
    first.goAway();
    first.close(DEADLINE);
    await host.connected(2);
    expect(gemini.latest.setup.sessionResumption).toEqual({ handle: first.handles[0] });
    expect([gemini.mostAtOnce, gemini.refusals, gemini.latest.inputs]).toEqual([1, [], []]);
    expect([toy.link.cues, toy.pitches()]).toEqual([cues, [440]]);
  });

  test("goAway in mid-reply waits for the turn's end and its handle", async () => {
    const { gemini, toy, first, ...host } = await afterGreeting();
    gemini.script({ fault: "stalled" });
    toy.talk();
    toy.send({ type: "listening", mode: "auto" });
    await host.settle();
    first.goAway();
    await host.pass(5000);
    expect(first.open).toBe(true);
    first.send({ serverContent: { turnComplete: true } });
    first.issueHandle();
    await host.connected(2);
    expect(first.closeCode).toBe(1000);
    expect(gemini.latest.setup.sessionResumption).toEqual({ handle: first.handles[1] });
  });

  test("a drop in mid-sentence loses none of the child's words", async () => {
    const { gemini, toy, first, ...host } = await afterGreeting();
    toy.send({ type: "listening", mode: "auto" });
    toy.stream(tone(200, 600, 16_000));
    await host.settle();
    first.close(INTERNAL);
    toy.talk(400);
    await toy.hearsReply(2);
    expect(toneSequence(gemini.turns[1].audio, 16_000)).toEqual([200, 400]);
    expect(toy.alerts()).toEqual([]);
  });

  test("a question that the child dismissed is not asked again on resuming", async () => {
    const { gemini, toy, first, ...host } = await afterGreeting();
    toy.send({ type: "listening", mode: "auto" });
    toy.talk();
    toy.interrupt();
    await host.settle();
    first.goAway();
    await host.connected(2);
    expect([gemini.latest.inputs, toy.pitches()]).toEqual([[], [440]]);
  });

  test("a refused handle falls back to a fresh session seeded from the transcript", async () => {
    const { gemini, toy, first, ...host } = await afterGreeting();
    gemini.script({ heard: "I have a cat.", say: "Lovely!" });
    toy.send({ type: "listening", mode: "auto" });
    toy.talk();
    await toy.hearsReply(2);
    gemini.forgetHandles();
    first.close(INTERNAL);
    await failed(host, 2);
    await host.pass(500);
    await host.connected(2);
    expect(gemini.latest.history).toEqual([
      { role: "model", text: "Hello, friend!" },
      { role: "user", text: "I have a cat." },
      { role: "model", text: "Lovely!" },
    ]);
    expect([gemini.turns.length, toy.alerts()]).toEqual([2, []]);
  });

  test.each([
    ["is not JSON", "<html>"],
    ["has the wrong shape", { toolCall: { functionCalls: 7 } }],
  ])("a frame that %s costs only that connection", async (_, frame) => {
    const { toy, first, ...host } = await afterGreeting();
    first.send(frame);
    await host.connected(2);
    expect([first.open, toy.alerts()]).toEqual([false, []]);
  });

  test("a setup that is never answered is closed and tried again", async () => {
    const { gemini, ...host } = await startConversations();
    gemini.failNextConnections("hang");
    const toy = await host.hello();
    toy.press();
    await expect.poll(() => gemini.openSockets).toBe(1);
    await host.pass(6000);
    await toy.hearsReply(1);
    expect([toy.pitches(), gemini.attempts, gemini.mostAtOnce]).toEqual([[440], 2, 1]);
  });
});

describe("a failing model", () => {
  test.each([
    ["a bad key", { GOOGLE_API_KEY: "wrong" }, [], /GOOGLE_API_KEY was refused/],
    ["a retired model", { GEMINI_MODEL: "gemini-1.0" }, [], /GEMINI_MODEL was not found/],
    ["a spent quota", {}, [QUOTA], /reached its limit/],
    ["a refused setup", {}, [INVALID], /Something went wrong/],
    ["HTTP 403", {}, [403], /GOOGLE_API_KEY was refused/],
  ])("%s is told once and not retried", async (_, environment, faults, message) => {
    const host = await startConversations(environment);
    host.gemini.failNextConnections(...faults);
    const toy = await host.hello();
    toy.press();
    await toy.hearsReply(1);
    await host.pass(20_000);
    expect(toy.alerts()).toEqual([expect.stringMatching(message)]);
    expect([toy.pitches(), host.gemini.attempts]).toEqual([[SPEECH_PITCH], 1]);
    expect(host.spoken).toEqual(toy.alerts());
  });

  test("an outage is retried three times, then told, and the next turn works", async () => {
    const host = await startConversations();
    host.gemini.failNextConnections(503, INTERNAL, 503, INTERNAL);
    const toy = await host.hello();
    toy.press();
    await failed(host, 2);
    await host.pass(500);
    await failed(host, 3);
    await host.pass(2000);
    await toy.hearsReply(1);
    toy.press();
    await toy.hearsReply(2);
    toy.link.close("goodbye");
    expect(toy.alerts()).toEqual(["I can't reach my voice right now. Please try again."]);
    expect([toy.pitches(), host.events.at(-1).modelFailures]).toEqual([[SPEECH_PITCH, 440], 4]);
  });

  test.each([
    ["before a word", { fault: "silent" }, SPEECH_PITCH],
    ["in mid-reply", { fault: "stalled" }, 440],
  ])("silence %s is told, and the toy is released", async (_, reply, pitch) => {
    const host = await startConversations();
    host.gemini.script(reply, { tone: 700 });
    const toy = await host.hello();
    toy.press();
    await host.connected();
    await host.pass(15_000);
    await host.pass(600);
    expect(toy.link.latest.state).toBe("played");
    toy.press();
    await toy.hearsReply(2);
    expect(toy.alerts()).toEqual(["I didn't catch that. Please try again."]);
    expect(toy.pitches()).toEqual([pitch, 700]);
  });

  test("silence in auto mode is told too", async () => {
    const host = await startConversations();
    host.gemini.script({ fault: "silent" });
    const toy = await host.hello();
    toy.send({ type: "listening", mode: "auto" });
    toy.talk();
    await host.connected();
    await host.pass(16_000);
    expect(toy.alerts()).toEqual(["I didn't catch that. Please try again."]);
  });

  test("a drop in mid-reply plays what came and is not asked again", async () => {
    const host = await startConversations();
    host.gemini.script({ fault: "stalled", close: INTERNAL });
    const toy = await host.hello();
    toy.press();
    await host.connected(2);
    await toy.hearsReply(1);
    expect([toy.link.latest.state, host.gemini.turns.length]).toEqual(["played", 1]);
    expect(host.lines()).toEqual(["child: Hello Cheeko.", "toy: Hello, friend! (cut)"]);
  });

  test("the key never reaches the log, whole or cut short", async () => {
    const { gemini, first, ...host } = await afterGreeting();
    first.close({ code: 1011, reason: `Bad ${gemini.key} in /ws?key=${gemini.key.slice(0, 12)}` });
    await failed(host, 1);
    expect(host.logs.map(({ cause }) => cause)).toEqual([
      "Gemini closed with 1011: Bad [key] in /ws?key=[key]",
    ]);
  });

  test("without a key the toy is told what is missing, once for each try", async () => {
    const host = await startConversations({ VOICE: "off" });
    const toy = await host.hello();
    toy.send({ type: "listening", mode: "auto" });
    for (let turn = 0; turn < 10; turn++) {
      toy.talk();
      await host.pass(1000);
    }
    expect(toy.alerts()).toEqual(["I can't talk yet: the server's VOICE is off."]);
    toy.press();
    await host.settle();
    toy.link.close("goodbye");
    const told = "I can't talk yet: the server's VOICE is off.";
    expect([toy.alerts().length, toy.pitches(), host.lines()]).toEqual([
      2,
      [SPEECH_PITCH, SPEECH_PITCH],
      [`toy: ${told}`, `toy: ${told} (cut)`],
    ]);
  });

  test("the greeting does not cut short the alert that came before it", async () => {
    const host = await startConversations({ VOICE: "off" });
    const toy = await host.hello();
    toy.send({ type: "listening", mode: "auto" });
    await toy.hearsReply(1);
    await host.pass(5000);
    expect(toy.link.utterances.map(({ state }) => state)).toEqual(["played"]);
  });

  test("a prompt that cannot be rendered is told, and reaches no model", async () => {
    const host = await startConversations();
    const broken = "{{ range.constructor }}";
    const character = { ...CONFIG.character, prompt: broken, greeting: broken };
    host.edge.answer = { ...CONFIG, character };
    const toy = await host.hello();
    toy.send({ type: "listening", mode: "auto" });
    await host.pass(600);
    expect([toy.alerts().length, host.gemini.attempts]).toEqual([1, 0]);
  });
});

test("20 hellos in a minute get one connection at a time, rate-limited and reported", async () => {
  const host = await startConversations();
  const outcomes = [];
  const greet = async () => {
    const toy = await host.hello();
    toy.send({ type: "greet" });
    await toy.hearsReply(1);
    return toy.link.cuesOf("alert")[0]?.status ?? "greeted";
  };
  for (let hello = 0; hello < 20; hello++) {
    outcomes.push(await greet());
  }
  expect(outcomes).toEqual([...Array(10).fill("greeted"), ...Array(10).fill("Too fast")]);
  expect([host.gemini.attempts, host.gemini.mostAtOnce]).toEqual([10, 1]);
  expect(host.logs.map(({ fault }) => fault)).toEqual(Array(10).fill("rate-limited"));
  await host.pass(60_000);
  expect(await greet()).toBe("greeted");
});
