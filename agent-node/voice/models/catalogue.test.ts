import { resolve } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { VoiceSettings } from "../settings.ts";
import { candidatesFor } from "./catalogue.ts";
import { pathOf } from "./store.ts";

const candidates = (stage, settings = {}) => candidatesFor(stage, VoiceSettings.parse(settings));

test.each(["detect", "recognise", "think", "speak"])(
  "each default to %s has a licence",
  (stage) => {
    const known = expect.stringMatching(/^(MIT|Apache-2\.0)/);
    const licences = candidates(stage).map(({ licence }) => licence);
    expect(licences).toEqual([known, ...licences.slice(1).map(() => known)]);
  },
);

test("a stage on a server needs no model, whatever its model is called", () => {
  const settings = { TTS_BASE_URL: "http://127.0.0.1/v1", TTS_MODEL: "tts-1", TTS_VOICE: "nova" };
  expect(candidates("speak", settings)).toEqual([]);
});

test("a Piper voice is found by its short name", () => {
  const file = "en/en_GB/cori/high/en_GB-cori-high.onnx";
  expect(candidates("speak", { TTS_VOICE: "en_GB-cori-high" })).toMatchObject([
    { repository: "rhasspy/piper-voices", sources: [file, `${file}.json`] },
  ]);
});

test.each([
  ["think", "LLM_MODEL", "../../etc/model.gguf"],
  ["think", "LLM_MODEL", "acme/chat/../../../model.gguf"],
  ["think", "LLM_MODEL", "/srv/models/model.gguf"],
  ["think", "LLM_MODEL", "acme/chat/..\\..\\model.gguf"],
  ["think", "LLM_MODEL", "acme/chat/%2e%2e/model.gguf"],
  ["think", "LLM_MODEL", "llama3.2:1b"],
  ["recognise", "STT_MODEL", "acme/.."],
  ["recognise", "STT_MODEL", "whisper-1"],
  ["detect", "VAD_MODEL", "acme/vad"],
  ["speak", "TTS_MODEL", "acme/voice/model.gguf"],
  ["speak", "TTS_VOICE", "../en_US-john-medium"],
])("to %s, %s=%s is refused", (stage, setting, name) => {
  expect(() => candidates(stage, { [setting]: name })).toThrow(`Bad setting ${setting}: expected`);
});

test("no name leads out of MODELS_DIR", () => {
  const parts = fc.array(fc.constantFrom("a", "a", "b.c", "..", ".", ""), { minLength: 1 });
  fc.assert(
    fc.property(parts, (folders) => {
      const name = [...folders, "model.gguf"].join("/");
      let outcome = "";
      try {
        outcome = resolve(pathOf("/models", candidates("think", { LLM_MODEL: name })[0]));
      } catch (error) {
        outcome = error.message;
      }
      expect(outcome).toMatch(/^(\/models\/|Bad setting LLM_MODEL)/);
    }),
  );
});
