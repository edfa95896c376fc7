import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { writeWav } from "../../agent-node/audio/write-wav.ts";
import { RIDDLES } from "../../agent-node/skills/games/riddles/riddles.ts";
import type { AdminClient } from "../../cli/admin-client.ts";
import { type Benchmark, type Figure, inRounds, type Run } from "../benchmark.ts";
import { fliteSpeech, modelSpeech } from "../host/speech.ts";
import type { TimedToy } from "../host/timed-toy.ts";
import { hush, loadModels, OTHER_VOICE, sayAsChild, startVoiceRig } from "./models.ts";

const LIBRARY = {
  music: ["Twinkle Twinkle Little Star", "The Wheels on the Bus", "Old MacDonald Had a Farm"],
  story: ["The Three Little Pigs", "The Hungry Crocodile"],
};
const WORDS = `apple banana candle dolphin elephant flower garden hammer island jelly kitten lemon
  monkey nest orange pencil queen rabbit sandwich tiger umbrella violin window xylophone yellow zebra
  apricot engine easel napkin needle river robot turtle table yogurt lizard ladder`.split(/\s+/);
const PATIENCE_MS = 9000;

/** What the child says, given all that the toy has said, and how to tell that it worked. */
interface Case {
  line: string | ((said: string) => string);
  works: RegExp | ((toy: TimedToy, said: string) => boolean);
}

function sumAnswer(said: string): number {
  const [, left, operator, right] = [...said.matchAll(/What is (\d+) (\w+)\D+(\d+)/g)].at(-1) ?? [];
  const [one, other] = [Number(left), Number(right)];
  return (
    { plus: one + other, minus: one - other, times: one * other }[`${operator}`] ?? one / other
  );
}

function riddleAnswer(said: string): string {
  const toldAt = ({ text }: { text: string }): number => said.lastIndexOf(text.slice(0, 20));
  return RIDDLES.toSorted((left, right) => toldAt(right) - toldAt(left))[0]?.answer ?? "";
}

function ladderWord(said: string): string {
  const letter = [...said.matchAll(/letter (\w)\?/g)].at(-1)?.[1]?.toLowerCase() ?? "";
  return WORDS.find((word) => word.startsWith(letter) && !said.includes(`is ${word}`)) ?? letter;
}

/** Each begins at a volume of 50. */
const volume = (line: string, wanted: number): Case => ({
  line,
  works: (toy, said) => toy.hardware.volume === wanted && said !== "",
});
const RIGHT = /That's right/;

const CASES: Case[] = [
  volume("Louder.", 60),
  volume("Quieter, please.", 40),
  volume("Turn it up.", 60),
  volume("Can you turn the volume down?", 40),
  volume("Set the volume to eighty.", 80),
  volume("It's too loud.", 40),
  volume("I can't hear you.", 60),
  volume("Make it a bit softer.", 40),
  volume("Mute.", 0),
  { line: "How is your battery?", works: /Battery is at 80/ },
  { line: "Make your light blue.", works: /The light is blue/ },
  { line: "Turn the light red.", works: /The light is red/ },
  { line: "Play Twinkle Twinkle Little Star.", works: /♪ Twinkle/ },
  { line: "Stop.", works: /^Okay\.$/ },
  { line: "Can you play the wheels on the bus?", works: /♪ The Wheels/ },
  { line: "Next song.", works: /Playing next.*♪/ },
  { line: "Stop the music.", works: /^Okay\.$/ },
  { line: "I want to hear the Old MacDonald song.", works: /♪ Old MacDonald/ },
  { line: "Play some music.", works: /♪/ },
  { line: "Tell me the story of the three little pigs.", works: /♪ The Three/ },
  { line: "Read me the crocodile story.", works: /♪ The Hungry/ },
  { line: "Let's play a math game.", works: /sums right.*What is .*\?/ },
  ...["#.", "It's #.", "I think it is #.", "#!", "The answer is #.", "Is it #?"].map((form) => ({
    line: (said: string) => form.replace("#", `${sumAnswer(said)}`),
    works: RIGHT,
  })),
  { line: (said) => `${sumAnswer(said) + 3}.`, works: /Not quite/ },
  { line: "Can we do riddles?", works: /riddles right.*\?/ },
  ...["#.", "Is it a #?", "A #!", "I think it's a #."].map((form) => ({
    line: (said: string) => form.replace("#", riddleAnswer(said)),
    works: RIGHT,
  })),
  { line: "Let's play word ladder.", works: /word ladder!.*letter/ },
  ...["#.", "#!", "Um, #.", "#."].map((form) => ({
    line: (said: string) => form.replace("#", ladderWord(said)),
    works: /Yes! That makes/,
  })),
  { line: "Go back to normal.", works: /Switching to Cheeko/ },
];

async function fillLibrary(admin: AdminClient): Promise<void> {
  let frames = 20;
  for (const [kind, titles] of Object.entries(LIBRARY)) {
    for (const title of titles) {
      // The library refuses the same audio twice.
      const wav = writeWav({ pcm: await modelSpeech(frames++), sampleRate: 24_000 });
      const { path } = await admin.call(
        "POST",
        "/toy/admin/media",
        z.object({ path: z.string() }),
        wav,
      );
      await admin.call("POST", "/toy/admin/library", z.unknown(), { kind, title, audioUrl: path });
    }
  }
}

function textsOf(toy: TimedToy, type: string, from = 0): string {
  const messages = toy.received.slice(from).filter((message) => message.type === type);
  return messages.flatMap(({ text }) => text ?? []).join(" ");
}

async function attempt(toy: TimedToy, { works }: Case, speech: Buffer): Promise<boolean> {
  const seen = toy.received.length;
  toy.hardware.volume = 50;
  await toy.say(speech);
  function worked(): boolean {
    const said = textsOf(toy, "tts", seen);
    return works instanceof RegExp ? works.test(said) : works(toy, said);
  }
  // A game's next question comes after its verdict, and a new character's after a goodbye.
  for (let quietMs = 0; quietMs < (worked() ? 600 : PATIENCE_MS); ) {
    await sleep(100);
    quietMs = toy.isPlaying ? 0 : quietMs + 100;
  }
  return worked();
}

async function score(
  run: Run,
  toy: TimedToy,
  speak: (line: string) => Promise<Buffer>,
): Promise<number> {
  let right = 0;
  for (const each of CASES) {
    const seen = toy.received.length;
    const line = typeof each.line === "string" ? each.line : each.line(textsOf(toy, "tts"));
    if (await attempt(toy, each, await speak(line))) {
      right += 1;
    } else {
      run.note(
        `"${line}" was heard as "${textsOf(toy, "stt", seen)}": ${textsOf(toy, "tts", seen)}`,
      );
      await hush(toy);
      // So that one miss does not cost the whole of the game that it would have begun.
      if (typeof each.line === "string" && /^(Let's|Can we)/.test(line)) {
        await toy.type(line);
        await attempt(toy, each, Buffer.alloc(1920));
      }
    }
  }
  toy.goodbye();
  return (100 * right) / CASES.length;
}

export const commands: Benchmark = {
  name: "voice-commands",
  about: `${CASES.length} spoken commands and game answers, on an open microphone`,
  rounds: 1,
  async measure(run): Promise<Figure[]> {
    const rig = await startVoiceRig(run);
    await fillLibrary(rig.admin);
    await using child = await loadModels(OTHER_VOICE, "TTS");
    const voices = { Flite: fliteSpeech, Piper: (line: string) => sayAsChild(child, line) };
    const figures: Figure[] = [];
    for (const [name, speak] of Object.entries(voices)) {
      const rounds = await inRounds(run, async () => score(run, await rig.toy("auto"), speak));
      const work = `Commands and answers that do the right thing, in ${name}'s voice`;
      figures.push({ work, unit: "%", rounds, target: { of: "value", atLeast: 90 } });
    }
    return figures;
  },
};
