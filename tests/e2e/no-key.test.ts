import { expect, test } from "vitest";
import { DEMO_CARDS } from "../../cli/start/demo/demo-cards.ts";
import { loudness } from "../support/audio.ts";
import { runCheeko, spawnCheeko } from "../support/stack.ts";
import { pitchesOf, speech, usePlayroom } from "./playroom.ts";

const room = usePlayroom({ GOOGLE_API_KEY: undefined, VOICE: "off" });

test.concurrent.for([
  { transport: "mqtt", mode: "auto" },
  { transport: "websocket", mode: "manual" },
])("with the voice off, a toy on %j is told so, and cards still work", async (options) => {
  const toy = await room.bootToy(options);
  await toy.say(speech(440));
  expect(await toy.nextMessage("alert")).toMatchObject({
    status: "Setup needed",
    message: expect.stringContaining("VOICE is off"),
    emotion: "sad",
  });
  const spoken = await toy.nextReply();
  expect(spoken.text).toBe("I can't talk yet: the server's VOICE is off.");
  expect(loudness(spoken.pcm)).toBeGreaterThan(0.03);

  const uid = await room.packCard();
  await toy.tap(uid);
  expect((await toy.nextMessage("card_content")).rfid_uid).toBe(uid);
  expect(room.gemini.attempts).toBe(0);
});

test.concurrent("with the voice off, the demo's animal card speaks and then sings", async () => {
  const { uid, pack } = DEMO_CARDS.find((card) => card.pack.contentType === "animal");
  const toy = await room.bootToy();
  await toy.tap(uid);
  const reply = await toy.nextReply();
  expect([reply.text, pitchesOf(reply).includes(780)]).toEqual([pack.items[0].text, true]);
  expect(loudness(reply.pcm.subarray(0, 2 * reply.sampleRate))).toBeGreaterThan(0.03);
});

test.concurrent("with the voice off, cheeko toy shows the alert and fails", async () => {
  const uid = await room.questionCard();
  const { code, output } = await runCheeko(["toy", "--data", room.stack.folder, "--tap", uid]);
  expect(code).toBe(1);
  expect(output).toMatch(/^cheeko: The toy got an alert .* VOICE is off\.$/m);
});

test.concurrent("with the voice off, a typed conversation goes on after each alert", async () => {
  const flags = ["--data", room.stack.folder, "--mac", "02:00:00:00:02:01", "--chat"];
  const run = spawnCheeko(["toy", ...flags]);
  run.child.stdin.end("Are you there?\nAnd now?\n");
  const { code, output } = await run.ended;
  expect(output.match(/^The toy got an alert .* VOICE is off\.$/gm), output).toHaveLength(2);
  expect(code).toBe(1);
});
