import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, test } from "vitest";
import { DEMO_CARDS } from "../../cli/start/demo/demo-cards.ts";
import { ELEVENLABS_PITCH, startElevenLabs } from "../stand-ins/elevenlabs.ts";
import { GEMINI_SPEECH_PITCH, GeminiSpeechModels } from "../stand-ins/gemini-speech.ts";
import { loudness } from "../support/audio.ts";
import { mediaFixture } from "../support/media.ts";
import { tuneFile } from "../support/sounds.ts";
import { greet, pitchesOf, SKY_ANSWER, speech, usePlayroom } from "./playroom.ts";

const elevenLabs = await startElevenLabs();
const geminiSpeech = new GeminiSpeechModels();
const room = usePlayroom(elevenLabs.settings);
const MOO = 2000;

// Each text says which services fail on it, so that tests can run side by side.
elevenLabs.faultFor = (text) => (/second|third/.test(text) ? "quota_exceeded" : undefined);
geminiSpeech.faultFor = (text) => (/third/.test(text) ? 503 : undefined);
beforeAll(() => void room.gemini.restModels.push(geminiSpeech));
afterAll(() => elevenLabs.close());

const upload = async (file) => (await room.stack.admin.must("POST", "/toy/admin/media", file)).path;
const addTrack = async (kind, title, file) =>
  room.create("/toy/admin/library", { kind, title, audioUrl: await upload(file) });

async function hearCard(toy, uid) {
  await toy.tap(uid);
  return toy.nextReply();
}

test("a song is found by a misspelt name, and its own audio arrives", async () => {
  await addTrack("music", "Baa Baa Black Sheep", tuneFile([1000]));
  await addTrack("music", "Twinkle Twinkle Little Star", mediaFixture("two-tones-44k-stereo.mp3"));
  const toy = await room.bootToy();
  await greet(toy);
  const tools = [{ name: "play_music", args: { song_name: "twinkel litle star" } }];
  room.gemini.script({ heard: "Play twinkle!", tools, say: "Here it is." });
  await toy.say(speech(440));

  expect((await toy.nextReply()).text).toBe("Here it is.");
  const song = await toy.nextReply();
  expect([song.text, pitchesOf(song), song.durationMs]).toEqual([
    "♪ Twinkle Twinkle Little Star",
    [500, 800],
    1020,
  ]);
  await expect.poll(async () => (await room.transcriptOf(toy)).at(-1)).toBe(`toy: ${song.text}`);
});

test.concurrent.for([
  ["first", ELEVENLABS_PITCH],
  ["second", GEMINI_SPEECH_PITCH],
  ["third", undefined],
])("each type of card is heard in the %s voice", async ([nth, pitch]) => {
  const text = `This is the ${nth} voice, which reads to you.`;
  const item = { title: "Cow", text, audioUrl: await upload(tuneFile([MOO])) };
  const toy = await room.bootToy();
  const rhyme = await hearCard(
    toy,
    await room.packCard({ contentType: "read_only", items: [item] }),
  );
  const cow = await hearCard(toy, await room.packCard({ contentType: "animal", items: [item] }));
  const answer = await hearCard(toy, await room.questionCard());

  expect([rhyme.text, cow.text, pitchesOf(answer)]).toEqual([text, text, [SKY_ANSWER]]);
  expect([cow.frames.slice(0, -10), pitchesOf(cow).at(-1)]).toEqual([rhyme.frames, MOO]);
  if (pitch) {
    expect(pitchesOf(rhyme)).toEqual([pitch]);
  } else {
    // The stand-ins give 600 ms. Only real speech is this long.
    expect(rhyme.durationMs).toBeGreaterThan(2000);
    expect(loudness(rhyme.pcm)).toBeGreaterThan(0.03);
  }
});

test.concurrent("a slow tap plays once, and each toy has its own place in a pack", async () => {
  const { uid, pack } = DEMO_CARDS.find((card) => card.pack.contentType === "read_only");
  const [one, two] = pack.items.map(({ text }) => text);
  const [toy, other] = await Promise.all([room.bootToy(), room.bootToy()]);
  await greet(toy);
  for (const rfid_uid of [uid, uid, "04FFFF", uid]) {
    toy.send({ type: "card_lookup", rfid_uid });
  }
  expect((await toy.nextReply()).text).toBe(one);
  // Long enough for the next read to be a new tap.
  await sleep(1500);
  await hearCard(toy, uid);
  await hearCard(other, uid);
  const heard = ({ replies }, from) =>
    replies
      .slice(from)
      .filter(({ frames }) => frames.length)
      .map(({ text }) => text);
  expect([heard(toy, 1), heard(other, 0)]).toEqual([[one, two], [one]]);
});

test("in story mode a story resumes after the host has restarted", async () => {
  await addTrack("story", "The Crow", tuneFile([400, 600, 600, 600, 600, 600, 600, 800], 1000));
  const toy = await room.bootToy();
  await room.claim({ macAddress: toy.mac });
  await room.changeToy(toy, { mode: "story" });
  await toy.boot();
  await toy.press();
  await expect.poll(() => toy.counts.played * 60).toBeGreaterThan(4000);
  toy.abort();
  expect(pitchesOf(await toy.nextReply())[0]).toBe(400);
  const stored = () => room.stack.sql("select 1 from places where mac = ?", [toy.mac]);
  await expect.poll(stored).toHaveLength(1);

  await room.stack.restart();
  await toy.until("the connection to drop", () => !toy.isConnected);
  await toy.press();
  expect(pitchesOf(await toy.nextReply())).toEqual([600, 800]);
});
