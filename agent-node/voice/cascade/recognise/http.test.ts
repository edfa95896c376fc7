import { expect, test } from "vitest";
import { tone } from "../../../../tests/support/audio.ts";
import { backEndsOnStandIn } from "../../../../tests/support/server-stages.ts";
import { writeWav } from "../../../audio/write-wav.ts";
import { wordsIn } from "./words.ts";

test("a turn is sent as a 16 kHz WAV with its language", async () => {
  const { server, recognise } = await backEndsOnStandIn({ hear: () => "¿Por qué?" });
  const pcm = tone(440, 120, 16_000);
  expect(wordsIn(await recognise(pcm))).toBe("¿Por qué?");
  expect(server.requests[0].body).toEqual({
    file: writeWav({ pcm, sampleRate: 16_000 }),
    model: "whisper-1",
    language: "en",
    response_format: "json",
  });
});

test("what a server writes for silence is no words", async () => {
  const { recognise } = await backEndsOnStandIn({ hear: () => "" });
  expect(wordsIn(await recognise())).toBe("");
});

test("an error that comes with status 200 is an error", async () => {
  const { recognise } = await backEndsOnStandIn();
  await expect(recognise(Buffer.alloc(0))).rejects.toMatchObject({
    fault: "rejected",
    message: "The server at STT_BASE_URL reported an error. See its log",
  });
});
