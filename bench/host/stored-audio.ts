import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { writeWav } from "../../agent-node/audio/write-wav.ts";
import { SPEAKING_RATE } from "../../agent-node/transport/link.ts";
import { type Benchmark, type Figure, inRounds, type Run } from "../benchmark.ts";
import { sum } from "../statistics.ts";
import { LeanModel } from "./lean-model.ts";
import { type Rig, startRig } from "./rig.ts";
import { childSpeech, modelSpeech } from "./speech.ts";
import { TimedToy } from "./timed-toy.ts";

/** As many as are speaking at once among 300 conversations. */
const TOYS = 150;
const FRAMES = 400;
const JOIN_EVERY_MS = 23;
const SETTLE_MS = 1500;
const WINDOW_MS = 15_000;

export const storedAudio: Benchmark = {
  name: "stored-audio",
  about: "the host's CPU for a cached track, against the same sound encoded live",
  rounds: 3,
  async measure(run: Run): Promise<Figure[]> {
    const [rig, question, reply] = await Promise.all([
      startRig(run),
      childSpeech(1),
      modelSpeech(FRAMES),
    ]);
    const model = await LeanModel.start(run, { questionFrames: 1, reply });
    await addTrack(rig, reply);

    const rounds = await inRounds(run, async () => ({
      live: await cpuPerFrame(rig, model, (toy) => toy.say(question)),
      stored: await cpuPerFrame(rig, model, async (toy) => {
        const change = { macAddress: toy.mac, mode: "music" };
        await rig.admin.call("PUT", "/toy/device", z.unknown(), change);
        await toy.say(question);
      }),
    }));
    return [
      {
        work: "Stored audio: host CPU for one frame",
        unit: "µs",
        rounds: rounds.map(({ stored }) => stored),
        baseline: { name: "encoded live", rounds: rounds.map(({ live }) => live) },
        target: { of: "ratio", atMost: 0.25 },
      },
    ];
  },
};

async function addTrack({ admin }: Rig, pcm: Buffer): Promise<void> {
  const wav = writeWav({ pcm, sampleRate: SPEAKING_RATE });
  const { path } = await admin.call(
    "POST",
    "/toy/admin/media",
    z.object({ path: z.string() }),
    wav,
  );
  const track = { kind: "music", title: "The Fox and the Moon", audioUrl: path };
  await admin.call("POST", "/toy/admin/library", z.unknown(), track);
}

/** In microseconds, while every toy is in the middle of the sound that `start` sets off. */
async function cpuPerFrame(
  rig: Rig,
  model: LeanModel,
  start: (toy: TimedToy) => Promise<void>,
): Promise<number> {
  // A host for each side, or one would pay for collecting the other's garbage.
  const host = await rig.startHost(model.settings);
  const toys = Array.from({ length: TOYS }, () => new TimedToy(rig.plan.edgeUrl, "manual"));
  const starting = toys.map(async (toy, index) => {
    await sleep(index * JOIN_EVERY_MS);
    await toy.boot();
    await start(toy);
    await toy.until("the sound", () => toy.isPlaying);
  });
  await Promise.all(starting);
  await sleep(SETTLE_MS);

  const played = (): number => sum(toys.map(({ counts }) => counts.played));
  const before = { ...(await host.usage()), frames: played() };
  await sleep(WINDOW_MS);
  const after = { ...(await host.usage()), frames: played() };
  if (toys.some((toy) => !toy.isPlaying || toy.replies.length > 0)) {
    throw new Error("A toy stopped playing while it was being measured");
  }
  for (const toy of toys) {
    toy.powerOff();
  }
  await host.stop();
  return (1000 * (after.cpuMs - before.cpuMs)) / (after.frames - before.frames);
}
