import { readFile } from "node:fs/promises";
import { FRAME_MS } from "../../agent-node/audio/opus.ts";
import type { Message } from "../../simulator/firmware/messages.ts";
import { type Benchmark, type Figure, inRounds } from "../benchmark.ts";
import type { TimedToy } from "../host/timed-toy.ts";
import { sum } from "../statistics.ts";
import { QUESTIONS } from "./delay.ts";
import { REPLY_TIMEOUT_MS, spoken, startVoiceRig } from "./models.ts";

const CHILDREN = 3;

/** The proportional set size of a process and its children. Only Linux tells it. */
async function megabytesOf(pid: string): Promise<number> {
  const kilobytes = /^Pss:\s+(\d+)/m.exec(await readFile(`/proc/${pid}/smaps_rollup`, "utf8"))?.[1];
  const children =
    (await readFile(`/proc/${pid}/task/${pid}/children`, "utf8")).match(/\d+/g) ?? [];
  return (Number(kilobytes) * 1024) / 1e6 + sum(await Promise.all(children.map(megabytesOf)));
}

/** A gap is a frame that comes after its time to play. It is excused only after a full stop. */
async function ask(toy: TimedToy, speech: Buffer): Promise<{ delayMs: number; gaps: number }> {
  const captions: { at: number; endsSentence: boolean }[] = [];
  const note = ({ state, text }: Message): void => {
    if (state === "sentence_start") {
      captions.push({ at: performance.now(), endsSentence: /[.!?]$/.test(`${text}`) });
    }
  };
  toy.on("received", note);
  const seen = toy.received.length;
  toy.receivedAt.length = 0;
  await toy.say(speech);
  const endedAt = performance.now();
  const { firstFrameAt = Infinity } = await toy.nextReply(REPLY_TIMEOUT_MS);
  toy.off("received", note);
  let [playedUntil, gaps] = [Infinity, 0];
  for (const at of toy.receivedAt) {
    const playing = captions.findLast((caption) => caption.at < playedUntil - FRAME_MS);
    gaps += Number(at > playedUntil && !playing?.endsSentence);
    playedUntil = Math.max(at, playedUntil === Infinity ? 0 : playedUntil) + FRAME_MS;
  }
  const apologised = toy.received.slice(seen).some(({ type }) => type === "alert");
  return { delayMs: apologised ? Infinity : firstFrameAt - endedAt, gaps };
}

export const threeChildren: Benchmark = {
  name: "voice-three-children",
  about: "Three children who ask at the same moment, and the memory that the host then holds",
  rounds: 5,
  async measure(run): Promise<Figure[]> {
    const speeches = await spoken(QUESTIONS);
    const rig = await startVoiceRig(run);
    const toys = await Promise.all(Array.from({ length: CHILDREN }, () => rig.toy("auto")));
    const rounds = await inRounds(run, async (round) => {
      const speechFor = (child: number): Buffer =>
        speeches[(round + child * 2) % speeches.length] ?? Buffer.alloc(0);
      const turns = await Promise.all(toys.map((toy, child) => ask(toy, speechFor(child))));
      return { turns, megabytes: await megabytesOf(`${rig.host.pid}`) };
    });
    const delays = rounds.map(({ turns }) => turns.map(({ delayMs }) => delayMs));
    return [
      {
        work: "Children of three who are answered, in all rounds",
        unit: "%",
        rounds: [(100 * delays.flat().filter(Number.isFinite).length) / delays.flat().length],
        target: { of: "value", atLeast: 100 },
      },
      {
        work: "Gaps inside a sentence, in all rounds",
        unit: "gaps",
        rounds: [sum(rounds.flatMap(({ turns }) => turns.map(({ gaps }) => gaps)))],
        target: { of: "value", atMost: 0 },
      },
      {
        work: "The longest wait of the three",
        unit: "ms",
        rounds: delays.map((each) => Math.max(...each)),
      },
      {
        work: "Memory of the host and its models",
        unit: "MB",
        rounds: rounds.map(({ megabytes }) => megabytes),
      },
    ];
  },
};
