import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { columnOf } from "../../cli/runtime/database/sqlite-file.ts";
import { FRAME_MS } from "../../simulator/audio/opus.ts";
import { greet, speech, usePlayroom } from "../e2e/playroom.ts";
import { BRUNO } from "../support/memories.ts";

// One test starts several processes, which is slow on a busy machine.
vi.setConfig({ testTimeout: 240_000 });

const room = usePlayroom({ DRAIN_SECONDS: "600" });
const readiness = async () => (await fetch(`${room.stack.hostUrl}/ready`)).status;
const endings = (toy) =>
  room.stack.sql("select end_reason from conversations where mac = ?", [toy.mac]);

/** A toy in the middle of a reply of two minutes. */
async function toyMidReply() {
  const toy = await room.bootToy({ mode: "manual" });
  room.gemini.script({ say: "Once upon a time.", ms: 120_000, realTime: true });
  await toy.say(speech(440));
  await vi.waitUntil(() => toy.counts.played > 0, { timeout: 30_000 });
  return toy;
}

test("SIGTERM lets a child finish their turn, turns others away, and loses nothing", async () => {
  room.gemini.text.reply = (input) => ({ facts: input.includes("Bruno") ? [BRUNO] : [] });
  const latecomer = await room.bootToy();
  const idle = await room.bootToy();
  await greet(idle);
  const talker = await room.bootToy({ mode: "manual", childName: "Asha" });
  const { attempts } = room.gemini;
  await talker.press();
  await expect.poll(() => room.gemini.attempts).toBe(attempts + 1);

  const ended = room.stack.end("SIGTERM");
  await expect.poll(readiness).toBe(503);
  await expect.poll(() => idle.hasSession).toBe(false);
  await expect(latecomer.press()).rejects.toThrow();
  room.gemini.script({ heard: "I have a dog called Bruno.", say: "How lovely!", ms: 1200 });
  await talker.say(speech(440));
  await talker.nextReply();

  expect((await ended).code).toBe(0);
  // A toy whose process ran late has frames left at the goodbye, so the host's record must say that
  // it waited for them to play.
  const { played, cut } = talker.counts;
  expect((played + cut) * FRAME_MS).toBe(1200);
  expect(await room.stack.sql("select text from transcript_lines where interrupted")).toEqual([]);
  expect(await room.transcriptOf(talker)).toEqual([
    "child: I have a dog called Bruno.",
    "toy: How lovely!",
  ]);
  expect(await endings(talker)).toEqual([{ end_reason: "shutdown" }]);
  expect(await room.stack.sql("select text from memories")).toEqual([{ text: BRUNO.text }]);
  expect(columnOf(join(room.stack.folder, "host", "outbox.db"), "select 1 from events")).toEqual(
    [],
  );
});

test("Ctrl-C waits for no reply, and npm passing it on does not count as a second", async () => {
  await room.stack.restart();
  const toy = await toyMidReply();
  const ended = room.stack.end("SIGINT");
  process.kill(room.stack.pid, "SIGINT");
  expect((await ended).code).toBe(0);
  expect(await endings(toy)).toEqual([{ end_reason: "shutdown" }]);
});

test("a reply that outlasts DRAIN_SECONDS is cut off, and recorded", async () => {
  await room.stack.restart({ env: { DRAIN_SECONDS: "1" } });
  const toy = await toyMidReply();
  expect((await room.stack.end("SIGTERM")).code).toBe(0);
  expect(await endings(toy)).toEqual([{ end_reason: "shutdown" }]);
});

test("a second signal ends a drain at once", async () => {
  await room.stack.restart();
  await toyMidReply();
  const ended = room.stack.end("SIGTERM");
  await expect.poll(readiness).toBe(503);
  const impatience = setInterval(() => room.stack.end("SIGINT"), 200);
  expect((await ended.finally(() => clearInterval(impatience))).code).toBe(130);
  await expect(readiness()).rejects.toThrow();
});
