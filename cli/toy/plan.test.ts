import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { writeWav } from "../../agent-node/audio/write-wav.ts";
import { dominantFrequency, durationMs, silence, tone } from "../../tests/support/audio.ts";
import { readPlan } from "./plan.ts";

const folder = mkdtempSync(join(tmpdir(), "cheeko-"));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

test("taps and files keep their order, and speech is brought to 16 kHz", async () => {
  const path = saved("hello.wav", writeWav({ pcm: tone(440, 300, 48_000), sampleRate: 48_000 }));
  const { actions } = await readPlan(["--tap", "AA", "--say", path, "--tap", "BB"]);
  expect(actions.map((action) => action.uid ?? action.path)).toEqual(["AA", path, "BB"]);
  const { pcm } = actions[1];
  expect([dominantFrequency(pcm, 16_000), durationMs(pcm, 16_000)]).toEqual([440, 300]);
});

test("typed turns take their place among the taps, without the space around them", async () => {
  const { actions } = await readPlan(["--type", " Why? ", "--tap", "AA", "--type", "How?"]);
  expect(actions.map((action) => action.uid ?? action.text)).toEqual(["Why?", "AA", "How?"]);
});

test.each([0, 501])("a typed turn of %i characters is refused", async (length) => {
  await expect(readPlan(["--type", "a".repeat(length)])).rejects.toThrow(
    `A typed turn has 1 to 500 characters, but this one has ${length}.`,
  );
});

test.each([
  ["--mode loud", "--mode: expected auto, manual or realtime."],
  ["--mac 12", "--mac: expected a MAC address such as AA:BB:CC:DD:EE:FF."],
  ["--say missing.wav", "Cannot read missing.wav: no such file or folder."],
  ["--say package.json", "package.json is not a WAV file; convert it to 16-bit PCM WAV."],
  ["--save nowhere/reply.wav", "--save: its folder does not exist."],
  ["--dialect stock --tap 04A1B2C3", "--tap: the stock dialect has no card reader."],
])("%s is refused before the toy boots", async (flags, cause) => {
  await expect(readPlan(flags.split(" "))).rejects.toThrow(cause);
});

test("more than five minutes of speech is refused", async () => {
  const path = saved("long.wav", writeWav({ pcm: silence(301_000, 4000), sampleRate: 4000 }));
  await expect(readPlan(["--say", path])).rejects.toThrow("long.wav is longer than 300 s.");
});
