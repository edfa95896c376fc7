import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { GeminiSpeechModels } from "../stand-ins/gemini-speech.ts";
import { HOLD, SERVER_PITCH, startOpenAi } from "../stand-ins/openai.ts";
import { loudness, toneSequence } from "../support/audio.ts";
import { pitchesOf, sing, speech, usePlayroom } from "./playroom.ts";

const [SLOW_ANSWER, ENDLESS_ANSWER, USE_A_TOOL] = [600, 700, 800];
const PATIENCE = { timeout: 30_000 };

const wordsFor = (pitch) => `My rabbit Biscuit sings ${pitch}`;

/** Each pitch that a child sings is heard as words, and an answer's number is spoken as a pitch. */
const server = await startOpenAi({
  hear: (pcm, rate) => `${wordsFor(toneSequence(pcm, rate).join(" "))}.`,
  chat({ messages, response_format }) {
    const { role, content } = messages.at(-1);
    const pitch = Number(/sings (\d+)/.exec(content)?.[1]);
    if (response_format || role === "tool") {
      return [response_format ? '{"facts":[]}' : "Now the light is 950 bright."];
    }
    if (pitch === SLOW_ANSWER || pitch === ENDLESS_ANSWER) {
      return ["First comes 500 for you! ", "Then", HOLD, " comes 900 too."];
    }
    return pitch === USE_A_TOOL
      ? [{ name: "set_light_color", args: { color: "blue" } }]
      : ["You get ", `${pitch + 100}`, " back."];
  },
  speak: (text) => ({ pitch: Number(/\d{3}/.exec(text)?.[0] ?? SERVER_PITCH), rate: 22_050 }),
});
afterAll(() => server.close());
/** The playroom sets GOOGLE_API_KEY too, which VOICE=local overrules. */
const room = usePlayroom(server.settings);
const geminiSpeech = new GeminiSpeechModels();
beforeAll(() => void room.gemini.restModels.push(geminiSpeech));

const bootToy = (options) => room.bootToy({ mode: "manual", ...options });

/** Gives the chat request once the toy is playing the first clause of its answer. */
async function startHeldAnswer(toy, pitch) {
  await toy.say(speech(pitch));
  await vi.waitUntil(() => toy.counts.played > 0, PATIENCE);
  return server
    .requestsTo("llm")
    .find(({ body }) => body.messages.at(-1).content.includes(wordsFor(pitch)));
}

test("/health says that the voice is ready, on three servers", async () => {
  const health = await (await fetch(`${room.stack.hostUrl}/health`)).json();
  expect(health).toMatchObject({ voice: "ready", voiceStatus: { kind: "local" } });
  expect(health.voiceStatus.stages.map(({ model, runs }) => `${runs} ${model}`)).toEqual([
    "embedded built-in",
    "server whisper-1",
    "server default",
    "server tts-1",
  ]);
});

test.concurrent.for([
  { transport: "mqtt", mode: "manual" },
  { transport: "websocket", mode: "manual" },
  { transport: "mqtt", mode: "realtime", dialect: "stock" },
])("a spoken turn on %j is heard, answered and written down", async (options, { expect }) => {
  const toy = await bootToy(options);
  expect(await sing(toy, 440)).toEqual([540]);
  toy.goodbye();
  await expect
    .poll(() => room.transcriptOf(toy))
    .toEqual([`child: ${wordsFor(440)}.`, "toy: You get 540 back."]);
});

test.concurrent("the first clause is heard while the model is still writing", async () => {
  const toy = await bootToy();
  const chat = await startHeldAnswer(toy, SLOW_ANSWER);
  expect(chat.held).toBe(true);
  chat.release();
  expect(pitchesOf(await toy.nextReply())).toEqual([500, 900]);
});

test.concurrent("the button hangs up on the model, and the next turn is answered", async () => {
  const toy = await bootToy();
  const chat = await startHeldAnswer(toy, ENDLESS_ANSWER);
  expect(chat.hungUp).toBe(false);
  toy.abort("button_pressed");
  await vi.waitUntil(() => chat.hungUp, PATIENCE);
  expect((await toy.nextReply()).text).toBe("First comes 500 for you!");
  expect(await sing(toy, 440)).toEqual([540]);
});

test.concurrent("a model's tool call reaches the toy", async () => {
  const toy = await bootToy({ dialect: "cheeko" });
  await toy.say(speech(USE_A_TOOL));
  await toy.nextReply();
  expect(toy.hardware.light).toMatchObject({ red: 0, green: 0, blue: 255 });
});

test.concurrent("a card is read word for word in the server's voice", async () => {
  const text = "The cow jumped over the moon.";
  const toy = await room.bootToy();
  await toy.tap(await room.packCard({ contentType: "read_only", items: [{ title: "Cow", text }] }));
  const reply = await toy.nextReply();
  expect([reply.text, pitchesOf(reply)]).toEqual([text, [SERVER_PITCH]]);
});

test("a server that quotes the child in a refusal gets an apology spoken", async () => {
  server.fault = (response) => response.writeHead(400).end(wordsFor(440));
  onTestFinished(() => {
    server.fault = undefined;
  });
  const toy = await bootToy();
  await toy.say(speech(440));
  expect((await toy.nextReply()).text).toBe(
    "Something went wrong with my voice. Please try again.",
  );
  await expect.poll(room.stack.output).toContain("STT_BASE_URL answered HTTP 400");
});

test("with the servers down, the child is told so aloud", async () => {
  await server.close();
  const toy = await bootToy();
  await toy.say(speech(440));
  const { message } = await toy.nextMessage("alert");
  const reply = await toy.nextReply();
  expect(message).toBe("I can't reach my voice right now. Please try again.");
  expect(reply.text).toBe(message);
  expect(loudness(reply.pcm)).toBeGreaterThan(0.03);
});

test("no request was malformed, none went to Gemini, and no words or keys were printed", async () => {
  const { output } = await room.stack.end();
  expect(server.requests.flatMap(({ refusal }) => refusal ?? [])).toEqual([]);
  expect([room.gemini.attempts, room.gemini.text.requests, geminiSpeech.requests]).toEqual([
    0,
    [],
    [],
  ]);
  expect(output).not.toMatch(/Biscuit|You get|sk-(hears|thinks|speaks)/);
});
