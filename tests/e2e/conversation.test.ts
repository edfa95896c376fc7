import { expect, test, vi } from "vitest";
import { lossyNetwork } from "../../simulator/wire/network.ts";
import {
  GREETING,
  greet,
  pitchesOf,
  SKY_ANSWER,
  sing,
  speech,
  TELL_A_STORY,
  usePlayroom,
} from "./playroom.ts";

const room = usePlayroom();

const everyBuildAndMode = ["stock", "cheeko", "cheeko-rfid"].flatMap((dialect) =>
  ["auto", "manual", "realtime"].map((mode) => ({ dialect, mode })),
);

test.concurrent.for([
  ...everyBuildAndMode,
  { dialect: "stock", mode: "auto", transport: "websocket", framing: 1 },
  { dialect: "stock", mode: "realtime", transport: "websocket", framing: 2 },
  { dialect: "stock", mode: "manual", transport: "websocket", framing: 3 },
])("two turns with %j", async (options) => {
  const toy = await room.bootToy(options);
  if (options.mode !== "manual") {
    expect(pitchesOf(await greet(toy))).toEqual([GREETING]);
  }
  expect(await sing(toy, 440, 660)).toEqual([540, 760]);
  expect(await sing(toy, 800)).toEqual([900]);
  expect(toy.state).toBe(options.mode === "manual" ? "idle" : "listening");
  expect(toy.counts).toMatchObject({ muted: 0, dropped: 0, late: 0, malformed: 0, foreign: 0 });
});

test.concurrent("a wake word opens the conversation with a greeting", async () => {
  const toy = await room.bootToy({ dialect: "stock" });
  await toy.wake("Hey Cheeko");
  expect(pitchesOf(await toy.nextReply())).toEqual([GREETING]);
});

test.concurrent("a child who talks at once is heard from the first word", async () => {
  const toy = await room.bootToy({ dialect: "stock", mode: "realtime" });
  await toy.say(speech(440, 660, 880));
  expect((await toy.nextMessage("stt")).text).toBe("I sing 440 660 880.");
});

test.concurrent.for(["mqtt", "websocket"])(
  "a question card alone is answered on %s",
  async (transport) => {
    const toy = await room.bootToy({ transport });
    await toy.tap(await room.questionCard());
    expect(pitchesOf(await toy.nextReply())).toEqual([SKY_ANSWER]);
    expect(await sing(toy, 440)).toEqual([540]);
  },
);

test.concurrent("a question card stops a story, and is answered in its place", async () => {
  const toy = await room.bootToy();
  const uid = await room.questionCard();
  await startStory(toy);
  expect(await toy.tap(uid)).toMatchObject({ type: "tts", state: "start" });
  expect((await toy.nextReply()).durationMs).toBeLessThan(20_000);
  expect(pitchesOf(await toy.nextReply())).toEqual([SKY_ANSWER]);
});

test.concurrent("an unknown card is named as the toy spelt it, and opens no session", async () => {
  const toy = await room.bootToy();
  expect(await toy.tap("de:ad:be:ef")).toMatchObject({
    type: "card_unknown",
    rfid_uid: "de:ad:be:ef",
  });
  expect(toy.hasSession).toBe(false);
});

test.concurrent.for(["mqtt", "websocket"])("the button stops a story on %s", async (transport) => {
  const toy = await room.bootToy({ transport });
  await startStory(toy);
  toy.abort("button_pressed");
  expect((await toy.nextReply()).durationMs).toBeLessThan(20_000);
  expect(await sing(toy, 440)).toEqual([540]);
});

test.concurrent("in realtime mode the child's voice stops a story", async () => {
  const toy = await room.bootToy({ dialect: "stock", mode: "realtime" });
  await startStory(toy);
  await toy.say(speech(440, 660));
  expect((await toy.nextReply()).durationMs).toBeLessThan(20_000);
  expect(pitchesOf(await toy.nextReply())).toEqual([540, 760]);
});

test.concurrent.for(["auto", "manual"])("a bad network spoils no %s turn", async (mode) => {
  const faults = { dropEvery: 13, repeatEvery: 3, reorderEvery: 7 };
  const network = lossyNetwork({ up: faults, down: faults });
  const toy = await room.bootToy({ dialect: "stock", mode, network });
  if (mode === "auto") {
    await greet(toy);
  }
  expect(await sing(toy, 440, 440, 660, 660)).toEqual([540, 760]);
  expect(await sing(toy, 800, 800, 500, 500)).toEqual([900, 600]);
  expect(toy.counts.late).toBeGreaterThan(0);
});

test.concurrent("damaged copies of packets, and junk messages, harm nothing", async () => {
  const damage = lossyNetwork({ up: { damageEvery: 1 } });
  const network = (bytes, direction) => [
    ...(direction === "up"
      ? damage(bytes, direction).map((copy) => ({ ...copy, delayMs: 5 }))
      : []),
    { bytes, delayMs: 0 },
  ];
  const toy = await room.bootToy({ network });
  await greet(toy);
  for (const junk of ['{"type":"listen","sta', "null", '{"type":"listen","state":7}']) {
    toy.send(junk);
  }
  toy.send({ type: "goodbye", session_id: "an-earlier-session" });
  expect(await sing(toy, 440, 660)).toEqual([540, 760]);
  expect(await sing(toy, 800)).toEqual([900]);
});

async function startStory(toy) {
  await greet(toy);
  await toy.say(speech(TELL_A_STORY));
  const { played } = toy.counts;
  await vi.waitUntil(() => toy.counts.played > played, { timeout: 30_000 });
}
