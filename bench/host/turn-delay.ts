import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Environment } from "../../cli/runtime/parts.ts";
import { findServer } from "../../tests/interop/find-server.ts";
import { startLiveKit } from "../../tests/interop/livekit-server.ts";
import { type Benchmark, type Figure, inRounds, type Run } from "../benchmark.ts";
import { percentile } from "../statistics.ts";
import { type Caller, LeanModel } from "./lean-model.ts";
import { type Rig, startRig } from "./rig.ts";
import { childSpeech, modelSpeech } from "./speech.ts";
import { TimedToy } from "./timed-toy.ts";

const TOYS = 4;
const TURNS = 15;
const QUESTION_FRAMES = 3;
const REPLY_FRAMES = 4;

const LEGS = {
  audio: "child's audio, toy to model",
  end: "end of the turn, toy to model",
  reply: "first frame, model to toy",
};
type Delays = Record<keyof typeof LEGS, number[]>;

export const turnDelay: Benchmark = {
  name: "turn-delay",
  about: "the delay that the host adds each way, and the same through LiveKit",
  rounds: 3,
  async measure(run: Run): Promise<Figure[]> {
    const [rig, question, reply, throughRooms] = await Promise.all([
      startRig(run),
      childSpeech(QUESTION_FRAMES),
      modelSpeech(REPLY_FRAMES),
      roomSettings(run),
    ]);
    const model = await LeanModel.start(run, { questionFrames: QUESTION_FRAMES, reply });

    async function delaysWith(link: Environment): Promise<Delays> {
      const host = await rig.startHost({ ...model.settings, ...link });
      const delays = await timeTurns(rig, model, question);
      await host.stop();
      return delays;
    }
    const rounds = await inRounds(run, async () => ({
      direct: await delaysWith({}),
      rooms: throughRooms && (await delaysWith(throughRooms)),
    }));
    if (model.spoiltTurns > 0) {
      throw new Error(`The model did not hear ${model.spoiltTurns} turns whole`);
    }

    return (["audio", "end", "reply"] as const).map((leg) => ({
      work: `Delay at p95: ${LEGS[leg]}`,
      unit: "ms",
      rounds: rounds.map(({ direct }) => percentile(direct[leg], 0.95)),
      baseline: throughRooms && {
        name: "LiveKit link",
        rounds: rounds.map(({ rooms }) => percentile(rooms?.[leg] ?? [], 0.95)),
      },
      target: { of: "value", atMost: 10 },
    }));
  },
};

async function roomSettings(run: Run): Promise<Environment | undefined> {
  try {
    findServer("livekit-server", "LIVEKIT_SERVER_PATH");
  } catch {
    run.note("no LiveKit link: put livekit-server on PATH, or set LIVEKIT_SERVER_PATH");
    return undefined;
  }
  const livekit = await startLiveKit();
  run.defer(() => livekit.stop());
  return { ...livekit.settings, TOY_LINK: "livekit", NODE_ENV: "production" };
}

async function timeTurns(rig: Rig, model: LeanModel, question: Buffer[]): Promise<Delays> {
  const { edgeUrl, hostSettings } = rig.plan;
  const pairs: { toy: TimedToy; caller: Caller }[] = [];
  // One at a time, to tell which connection is whose. This first turn also opens it, so is not timed.
  while (pairs.length < TOYS) {
    const toy = new TimedToy(edgeUrl, "manual");
    await toy.boot();
    const [[caller]] = await Promise.all([
      once(model, "caller") as Promise<[Caller]>,
      toy.converse(question, REPLY_FRAMES),
    ]);
    pairs.push({ toy, caller });
  }

  const delays: Delays = { audio: [], end: [], reply: [] };
  const talking = pairs.map(async ({ toy, caller }, index) => {
    await sleep(index * 170);
    for (let count = 0; count < TURNS; count++) {
      const { endedAt, firstFrameAt = Infinity } = await toy.converse(question, REPLY_FRAMES);
      delays.audio.push(...toy.sentAt.map((at, frame) => (caller.heardAt[frame] ?? Infinity) - at));
      delays.end.push(caller.answeredAt - endedAt);
      delays.reply.push(firstFrameAt - caller.answeredAt - hostSettings.TTS_START_PAUSE_MS);
    }
    toy.powerOff();
  });
  await Promise.all(talking);
  return delays;
}
