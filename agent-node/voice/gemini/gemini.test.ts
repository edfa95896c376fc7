import * as fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import * as z from "zod";
import { startGemini } from "../../../tests/stand-ins/gemini.ts";
import { declareTool } from "../../conversation/tool.ts";
import { systemClock } from "../../platform/clock.ts";
import { closeFailure } from "./failures.ts";
import { Gemini } from "./gemini.ts";
import { readMessage } from "./messages.ts";

async function connect(model, setup) {
  const service = await startGemini();
  onTestFinished(() => service.close());
  const gemini = new Gemini({ key: service.key, model, baseUrl: service.url }, systemClock);
  const plain = { instructions: "Be kind.", voice: null, search: false, turnTaking: "detected" };
  const whole = { ...plain, tools: [], history: [], ...setup };
  await gemini.connect(whole, () => {}, new AbortController().signal);
  await service.latest.caughtUp();
  return service;
}

test("tools are declared in a form that the service accepts", async () => {
  const tools = [
    { name: "mute", description: "Mute", blocking: false, parameters: z.object({}) },
    { name: "say", description: "Say", blocking: true, parameters: z.object({ word: z.string() }) },
  ].map(declareTool);
  const service = await connect("gemini-3.8-live", { tools });
  expect(service.latest.setup.tools[0].functionDeclarations).toEqual([
    { name: "mute", description: "Mute", behavior: "NON_BLOCKING" },
    {
      name: "say",
      description: "Say",
      behavior: "BLOCKING",
      parametersJsonSchema: {
        type: "object",
        properties: { word: { type: "string" } },
        required: ["word"],
      },
    },
  ]);
});

test("a model that takes no history turns gets the history in its prompt", async () => {
  const history = [{ speaker: "child", text: "I have a cat." }];
  const service = await connect("gemini-3.1-flash-live-preview", { history });
  expect(service.latest.prompt).toContain(JSON.stringify(history));
  expect(service.refusals).toEqual([]);
});

test.each([
  [1007, "API key not valid. Please pass a valid API key.", "bad-key", false],
  [1007, "Request contains an invalid argument.", "rejected", false],
  [1008, "models/x is not found for API version v1beta", "unknown-model", false],
  [1008, "Operation is not implemented, or supported, or enabled.", "unavailable", true],
  [1011, "You exceeded your current quota", "quota", false],
  [1011, "Deadline expired before operation could complete.", "unavailable", true],
  [1006, "", "unavailable", true],
])("close %i %j is %s", (code, reason, fault, retryable) => {
  expect(closeFailure(code, reason)).toMatchObject({ fault, retryable });
});

test("fields that share a frame all count, and thoughts and unusable handles do not", () => {
  const inlineData = { mimeType: "audio/pcm;rate=24000", data: "AQI=" };
  const parts = [{ thought: true, inlineData }, { text: "Hm" }, { inlineData }];
  expect(
    readMessage({
      serverContent: { modelTurn: { parts }, turnComplete: true, interactionStatus: "IN_PROGRESS" },
      sessionResumptionUpdate: { newHandle: "h", resumable: false },
      goAway: { timeLeft: "1.5s" },
    }),
  ).toEqual([
    { type: "audio", pcm: Buffer.from([1, 2]) },
    { type: "turn-complete", more: true },
    { type: "leaving", withinMs: 1500 },
  ]);
});

test("no frame makes the reader throw", async () => {
  const field = fc.constantFrom("serverContent", "toolCall", "usageMetadata", "goAway");
  await fc.assert(
    fc.property(fc.dictionary(field, fc.jsonValue()), (frame) => {
      expect(() => readMessage(frame)).not.toThrow();
    }),
  );
});
