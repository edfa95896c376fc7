import { execFileSync } from "node:child_process";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { Resampler } from "../../agent-node/audio/resampler.ts";
import { samplesOf } from "../../agent-node/audio/samples.ts";
import { fliteSpeech } from "../../bench/host/speech.ts";
import { atLevel, noise } from "../../bench/voice/noise.ts";
import { SoftwareToy } from "../../simulator/software-toy.ts";
import { loudness } from "../support/audio.ts";
import { catalogueOf } from "../support/catalogue.ts";
import { useStack } from "../support/stack.ts";
import { healthOf, smallModels, voiceReady } from "./small-models.ts";

const PATIENCE_MS = 90_000;
const stack = useStack(() => ({ env: smallModels() }));
beforeAll(() => voiceReady(stack));

async function bootToy(mode = "manual", settings = undefined) {
  const toy = new SoftwareToy({ edgeUrl: stack.edgeUrl, mode });
  onTestFinished(() => toy.powerOff());
  await toy.boot();
  if (settings) {
    await stack.admin.must("POST", "/toy/device/claim", { macAddress: toy.mac });
    await stack.admin.must("PUT", "/toy/device", { macAddress: toy.mac, ...settings });
    await toy.boot();
  }
  if (mode !== "manual") {
    await toy.press();
    await toy.nextReply(PATIENCE_MS);
  }
  return toy;
}

const heardBy = (toy) => toy.received.filter(({ type }) => type === "stt").map(({ text }) => text);

/** A small model may go on for long, or say something that is stopped. Its first words will do. */
async function firstWords(toy) {
  const { text } = await toy.nextMessage("tts", { state: "sentence_start" }, PATIENCE_MS);
  return text;
}

test("each stage names its model, and has been timed", async () => {
  const ms = expect.any(Number);
  expect((await healthOf(stack)).voiceStatus.stages).toMatchObject([
    { stage: "detect", model: "tests/silero/model.onnx" },
    { stage: "recognise", model: "openai/whisper-tiny", usualMs: ms },
    { stage: "think", model: "HuggingFaceTB/SmolLM2-135M-Instruct", usualMs: ms },
    { stage: "speak", model: expect.stringContaining("ljspeech"), usualMs: ms },
  ]);
});

test.each(["mqtt", "websocket"])(
  "a question over %s is heard and answered aloud",
  async (transport) => {
    const toy = await bootToy("manual", { transport });
    await toy.say(await fliteSpeech("What color is the sky?"));
    expect(await firstWords(toy)).toMatch(/\p{L}{2}/u);
    expect(loudness((await toy.nextReply(PATIENCE_MS)).pcm)).toBeGreaterThan(0.02);
    expect(heardBy(toy)).toEqual([expect.stringMatching(/^what colou?r is the sky/i)]);
    expect(stack.output()).not.toMatch(/sky/i);
  },
);

test("on an open microphone a fan is no turn, and a command at -44 dBFS is obeyed", async () => {
  const toy = await bootToy("auto");
  await toy.say(noise("fan", 3, -44));
  await toy.say(atLevel(samplesOf(await fliteSpeech("Set the volume to twenty.")), -44));
  expect((await toy.nextReply(PATIENCE_MS)).text).toBe("Volume is at 20%.");
  expect([toy.hardware.volume, heardBy(toy).length]).toEqual([20, 1]);
});

test("a card is read in the new voice, in words that can be made out", async () => {
  const catalogue = catalogueOf(stack);
  const items = [{ title: "Rhyme", text: "The little dog went home to sleep." }];
  const contentPackId = await catalogue.contentPack({ contentType: "read_only", items });
  await catalogue.card({ rfidUid: "04E2E000000001", contentPackId });
  const toy = await bootToy("manual", { transport: "websocket" });
  await toy.tap("04E2E000000001");
  const { pcm } = await toy.nextReply(PATIENCE_MS);
  await toy.say(new Resampler(24_000, 16_000).write(pcm));
  expect((await toy.nextMessage("stt", {}, PATIENCE_MS)).text).toMatch(/little|home|sleep/i);
  expect(stack.output()).not.toContain("synthesizer failed");
});

test("a game is begun by name, and a right answer is praised", async () => {
  const toy = await bootToy();
  await toy.type("let's play math");
  expect((await toy.nextReply(PATIENCE_MS)).text).toContain("Switching to Math Tutor!");
  const question = (await toy.nextReply(PATIENCE_MS)).text;
  const [, left, operator, right] = /What is (\d+) (plus|minus) (\d+)/.exec(question);
  await toy.type(`${Number(left) + (operator === "plus" ? 1 : -1) * right}`);
  expect((await toy.nextReply(PATIENCE_MS)).text).toMatch(/^That's right!/);
});

test("what a child tells is remembered", async () => {
  const { id: childId } = await stack.admin.must("POST", "/toy/child", { name: "Asha" });
  const toy = await bootToy("manual", { childId });
  await toy.type("I have a dog called Bruno.");
  await firstWords(toy);
  toy.goodbye();
  await expect
    .poll(() => stack.sql("select text from memories"), { timeout: PATIENCE_MS })
    .toEqual([{ text: "The child has a dog called Bruno." }]);
});

test("the models' process is started again if it dies, and ends with the host", async () => {
  const childOf = (parent, name) =>
    Number(execFileSync("pgrep", ["-P", `${parent}`, "-f", name], { encoding: "utf8" }));
  const engine = () => childOf(childOf(stack.pid, "child.ts host"), "engine-process");
  const first = engine();
  process.kill(first, "SIGKILL");
  await expect.poll(async () => (await healthOf(stack)).voice).toBe("loading");
  await voiceReady(stack);
  const toy = await bootToy();
  await toy.type("Hello there!");
  expect(await firstWords(toy)).toMatch(/\p{L}{2}/u);
  expect(toy.received.filter(({ type }) => type === "alert")).toEqual([]);

  const second = engine();
  expect((await stack.end("SIGINT")).code).toBe(0);
  expect(() => process.kill(second, 0)).toThrow("ESRCH");
});
