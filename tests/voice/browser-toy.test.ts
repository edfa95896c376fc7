import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { writeWav } from "../../agent-node/audio/write-wav.ts";
import { fliteSpeech } from "../../bench/host/speech.ts";
import { useConsole } from "../browser/console.ts";
import { fakeMicrophone, toyOn } from "../browser/toy.ts";
import { loudness, silence } from "../support/audio.ts";
import { newFolder } from "../support/stack.ts";
import { smallModels, voiceReady } from "./small-models.ts";

const folder = newFolder();
const question = join(folder, "question.wav");
const pcm = Buffer.concat([
  silence(700, 16_000),
  await fliteSpeech("What color is the sky?"),
  silence(20_000, 16_000),
]);
writeFileSync(question, writeWav({ pcm, sampleRate: 16_000 }));
afterAll(() => rmSync(folder, { recursive: true }));

const { open, stack } = useConsole({
  chromiumArgs: () => fakeMicrophone(question),
  stack: () => ({ env: smallModels() }),
});

test("with no key, a child asks the browser toy a question and hears the answer", async () => {
  await voiceReady(stack);
  const toy = await toyOn(await open("/toy"));
  await toy.say(3500);
  await expect
    .poll(async () => (await toy.captions()).slice(0, 2), { timeout: 90_000 })
    .toEqual([expect.stringMatching(/^You: .*the sky/i), expect.stringMatching(/^Toy: \S/)]);
  await expect.poll(async () => loudness(await toy.sound())).toBeGreaterThan(0.01);
});
