import { expect, test } from "vitest";
import { voiceFindings } from "./voice.ts";

const linesOf = (status, which) =>
  voiceFindings({ kind: "local", detail: "", stages: [], ...status }, which).map(
    ({ verdict, text }) => `${verdict} ${text}`,
  );

const stagesTaking = (recognise, think, speak) => [
  { stage: "detect", model: "vad", runs: "embedded", usualMs: null },
  { stage: "recognise", model: "hearer", runs: "embedded", usualMs: recognise },
  { stage: "think", model: "thinker", runs: "server", usualMs: think },
  { stage: "speak", model: "speaker", runs: "embedded", usualMs: speak },
];

test("a local voice is listed stage by stage, and 3 s in all is not yet slow", () => {
  expect(linesOf({ state: "ready", stages: stagesTaking(900, 1800, 300) })).toEqual([
    "ok The local voice is ready.",
    "ok Voice detection: vad, embedded.",
    "ok Recognition: hearer, embedded, 900 ms.",
    "ok Language model: thinker, on a server, 1800 ms.",
    "ok Speech: speaker, embedded, 300 ms.",
    "ok An answer begins about 3.0 s after a turn ends.",
  ]);
});

test("a slower voice gets advice", () => {
  expect(linesOf({ state: "ready", stages: stagesTaking(900, 2000, 300) }).at(-1)).toMatch(
    /^warning An answer begins about 3\.2 s .* smaller models .* LLM_BASE_URL/,
  );
});

test("a voice that is loading is a note, and half a trial gives no speed", () => {
  const stages = stagesTaking(900, null, null).slice(1, 3);
  expect(linesOf({ state: "loading", detail: "Downloaded 40%.", stages })).toEqual([
    "note The local voice is still loading. Downloaded 40%.",
    "note Recognition: hearer, embedded, 900 ms.",
    "note Language model: thinker, on a server.",
  ]);
});

test("a failed voice is a fault with its cause, on one line", () => {
  expect(linesOf({ state: "failed", detail: "The disk\r\nis full." }, "host-2: ")).toEqual([
    "fault host-2: The local voice failed. The disk is full.",
  ]);
});
