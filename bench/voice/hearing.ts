import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { wordsIn } from "../../agent-node/voice/cascade/recognise/words.ts";
import type { Environment } from "../../cli/runtime/parts.ts";
import { readSpeech } from "../../cli/toy/sound-files.ts";
import { type Benchmark, type Figure, inRounds, type Run } from "../benchmark.ts";
import type { TimedToy } from "../host/timed-toy.ts";
import { hush, loadModels, startVoiceRig, UNSTOPPED } from "./models.ts";
import { quieter } from "./noise.ts";
import { wordErrors } from "./word-errors.ts";

/** Long enough for the last words of a clip to be recognised, even after a false end. */
const AFTER_A_CLIP_MS = 3000;
const CONDITIONS = [
  { name: "as recorded", decibels: 0 },
  { name: "20 dB quieter", decibels: 20 },
  { name: "5% of packets lost", decibels: 0, dropEvery: 20 },
];

interface Clip {
  said: string;
  pcm: Buffer;
}

/** `index.tsv` has a heading, and then a WAV file's name first and its words last on each line. */
async function readClips({ speech }: Run): Promise<Clip[]> {
  if (!speech) {
    throw new Error("It needs recordings of children. Name their folder with --speech DIR.");
  }
  const lines = (await readFile(join(speech, "index.tsv"), "utf8")).trim().split(/\r?\n/).slice(1);
  return Promise.all(
    lines.map(async (line) => {
      const [file = "", ...rest] = line.split("\t");
      return { said: rest.at(-1) ?? "", pcm: await readSpeech(join(speech, file)) };
    }),
  );
}

async function onCleanFiles(
  clips: Clip[],
  changes?: Environment,
): Promise<{ name: string; errors: number; ms: number }> {
  await using models = await loadModels(changes, "STT");
  const startedAt = performance.now();
  const pairs: { said: string; heard: string }[] = [];
  for (const { said, pcm } of clips) {
    pairs.push({ said, heard: wordsIn(await models.recognise.recognise(pcm, "en", UNSTOPPED)) });
  }
  const ms = (performance.now() - startedAt) / clips.length;
  return { name: models.names[0] ?? "", errors: wordErrors(pairs), ms };
}

/** What the host showed as heard. A turn that went on is shown again, whole. */
async function turnsIn(toy: TimedToy, pcm: Buffer): Promise<string[]> {
  const seen = toy.received.length;
  await toy.say(pcm);
  await sleep(AFTER_A_CLIP_MS);
  const turns: string[] = [];
  let answered = true;
  for (const { type, state, text } of toy.received.slice(seen)) {
    if (type === "stt") {
      const goesOn = !answered && `${text}`.startsWith(turns.at(-1) ?? "");
      turns.splice(goesOn ? -1 : turns.length, 1, `${text}`);
    }
    answered = type === "stt" ? false : answered || state === "start";
  }
  await hush(toy);
  return turns;
}

export const recognisers: Benchmark = {
  name: "voice-recognisers",
  about: "Word errors of each recogniser on clean recordings of children",
  rounds: 1,
  async measure(run): Promise<Figure[]> {
    const clips = await readClips(run);
    const tiny = await onCleanFiles(clips, { STT_MODEL: "openai/whisper-tiny" });
    const base = await onCleanFiles(clips, { STT_MODEL: "openai/whisper-base" });
    const chosen = await onCleanFiles(clips);
    return [base, chosen].flatMap(({ name, errors, ms }): Figure[] => [
      {
        work: `Word errors, ${name}`,
        unit: "%",
        rounds: [errors],
        baseline: { name: "whisper-tiny", rounds: [tiny.errors] },
        target: name === chosen.name ? { of: "ratio", atMost: 0.75 } : undefined,
      },
      {
        work: `Time for a clip, ${name}`,
        unit: "ms",
        rounds: [ms],
        baseline: { name: "whisper-tiny", rounds: [tiny.ms] },
      },
    ]);
  },
};

export const hearing: Benchmark = {
  name: "voice-hearing",
  about: "The same recordings through Opus and a microphone that stays open",
  rounds: 1,
  async measure(run): Promise<Figure[]> {
    const clips = await readClips(run);
    const clean = await onCleanFiles(clips);
    run.note(`${clean.errors.toFixed(1)}% of words are wrong on the clean files`);
    const rig = await startVoiceRig(run);
    const figures: Figure[] = [];
    for (const { name, decibels, dropEvery } of CONDITIONS) {
      const rounds = await inRounds(run, async () => {
        const toy = await rig.toy("realtime", dropEvery);
        const results: { said: string; heard: string; turns: number }[] = [];
        for (const { said, pcm } of clips) {
          const turns = await turnsIn(toy, quieter(pcm, decibels));
          results.push({ said, heard: turns.join(" "), turns: turns.length });
        }
        toy.goodbye();
        return results;
      });
      figures.push(
        {
          work: `Word errors above the clean files', ${name}`,
          unit: "points",
          rounds: rounds.map((results) => wordErrors(results) - clean.errors),
          target: { of: "value", atMost: 3 },
        },
        {
          work: `Clips heard as one turn, ${name}`,
          unit: "%",
          rounds: rounds.map(
            (results) => (100 * results.filter(({ turns }) => turns === 1).length) / clips.length,
          ),
          target: { of: "value", atLeast: 95 },
        },
      );
    }
    return figures;
  },
};
