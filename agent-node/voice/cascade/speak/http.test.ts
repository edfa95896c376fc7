import { expect, onTestFinished, test, vi } from "vitest";
import { SERVER_PITCH } from "../../../../tests/stand-ins/openai.ts";
import { dominantFrequency, durationMs, loudness, tone } from "../../../../tests/support/audio.ts";
import { silentMp3 } from "../../../../tests/support/media.ts";
import { backEndsOnStandIn, replying } from "../../../../tests/support/server-stages.ts";
import { writeWav } from "../../../audio/write-wav.ts";

const PCM = tone(500, 120, 24_000);

test.each([
  { rate: 16_000 },
  { rate: 22_050 },
  { rate: 24_000 },
  { rate: 48_000 },
  { format: "pcm" },
])("speech that comes as %j keeps its pitch and length", async (sound) => {
  const { speak } = await backEndsOnStandIn({ speak: () => ({ ...sound, ms: 600 }) });
  const pcm = await speak();
  expect(dominantFrequency(pcm, 24_000)).toBe(SERVER_PITCH);
  expect(durationMs(pcm, 24_000)).toBeCloseTo(600, -1);
});

test.each([
  [undefined, "alloy"],
  ["nova", "nova"],
])("with TTS_VOICE %s, WAV is asked for in the voice %s", async (setting, voice) => {
  const { server, speak } = await backEndsOnStandIn({}, { TTS_VOICE: setting });
  await speak("Hello!");
  expect(server.requests.map(({ body }) => body)).toEqual([
    { model: "tts-1", voice, input: "Hello!", response_format: "wav" },
  ]);
});

test("a WAV that states its length leaves no timer behind, and its tags are not played", async () => {
  const wav = Buffer.concat([
    writeWav({ pcm: PCM, sampleRate: 24_000 }),
    Buffer.from("LIST\0\0\0\0"),
  ]);
  const { speak } = await backEndsOnStandIn({ fault: replying(200, "audio/wav", wav) });
  const [set, clear] = [vi.spyOn(globalThis, "setTimeout"), vi.spyOn(globalThis, "clearTimeout")];
  onTestFinished(() => vi.restoreAllMocks());
  expect(await speak()).toEqual(PCM);
  const deadline = set.mock.results[set.mock.calls.findIndex(([, ms]) => ms === 60_000)].value;
  expect(clear.mock.calls.flat()).toContain(deadline);
});

test("raw speech loses only the half of a sample that it ends in", async () => {
  const fault = replying(200, "application/octet-stream", Buffer.concat([PCM, Buffer.of(7)]));
  expect(await (await backEndsOnStandIn({ fault })).speak()).toEqual(PCM);
});

test("an MP3 with no tag is decoded, and not played as noise", async () => {
  const tagged = silentMp3(25);
  const fault = replying(200, "audio/mpeg", tagged.subarray(tagged.indexOf(0xff)));
  const pcm = await (await backEndsOnStandIn({ fault })).speak();
  expect(durationMs(pcm, 24_000)).toBeGreaterThan(500);
  expect(loudness(pcm)).toBe(0);
});

test.each([
  ["nothing", "audio/wav", ""],
  ["a WAV with no samples", "audio/wav", writeWav({ pcm: Buffer.alloc(0), sampleRate: 24_000 })],
  ["an error in JSON", "application/json", '{"error":"modèle absent"}'],
  ["an error in words", "audio/wav", "Internal Server Error"],
  ["FLAC", "application/octet-stream", Buffer.concat([Buffer.from("fLaC"), PCM])],
  ["AAC", "audio/aac", Buffer.concat([Buffer.of(0xff, 0xf1), PCM])],
])("%s with status 200 is not played", async (_name, type, body) => {
  const { speak } = await backEndsOnStandIn({ fault: replying(200, type, body) });
  await expect(speak()).rejects.toThrow("The server at TTS_BASE_URL answered in an unknown form");
});
