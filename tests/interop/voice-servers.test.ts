import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { Resampler } from "../../agent-node/audio/resampler.ts";
import { writeWav } from "../../agent-node/audio/write-wav.ts";
import { extractionRequest } from "../../agent-node/skills/memory/extraction.ts";
import { wordsIn } from "../../agent-node/voice/cascade/recognise/words.ts";
import { Flite } from "../../agent-node/voice/speech/flite.ts";
import { readWav } from "../../cli/toy/wav.ts";
import { SoftwareToy } from "../../simulator/software-toy.ts";
import { pitchesOf } from "../e2e/playroom.ts";
import { SERVER_PITCH, startOpenAi } from "../stand-ins/openai.ts";
import { silence } from "../support/audio.ts";
import { backEndsFor, PROMPT } from "../support/server-stages.ts";
import { startStack } from "../support/stack.ts";
import { CONTEXT_TOKENS, startLlama, startWhisper } from "./voice-servers.ts";

const TOOL = { type: "function", function: { name: "get_time", parameters: { type: "object" } } };
const ASKED = { role: "user", content: "Hi" };
const SAID = { role: "assistant", content: "Hello" };
const calling = (call) => [
  ASKED,
  { role: "assistant", content: "", tool_calls: [{ id: "a", type: "function", function: call }] },
  { role: "tool", tool_call_id: "a", content: "{}" },
];
const format = (type, schema) => ({ response_format: { type, json_schema: { schema } } });
const quietWav = (ms, rate) => writeWav({ pcm: silence(ms, rate), sampleRate: rate });
const textOf = (thoughts) => thoughts.map(({ text }) => text).join("");

const INVALID = [400, "invalid_request_error"];
const FAILED = [500, "server_error"];
const TAKEN = [200, undefined];

const CHATS = [
  ["a plain chat", {}, TAKEN],
  ["no model", { model: undefined }, TAKEN],
  ["tools", { tools: [TOOL] }, TAKEN],
  ["a tool's result", { messages: calling({ name: "get_time", arguments: "{}" }) }, TAKEN],
  ["a schema", format("json_schema", { type: "object" }), TAKEN],
  ["no key", { key: "" }, [401, "authentication_error"]],
  ["a wrong key", { key: "sk-wrong" }, [401, "authentication_error"]],
  ["a wrong path", { path: "/v1/chat/completions" }, [404, "not_found_error"]],
  ["broken JSON", { raw: "{" }, FAILED],
  ["half a surrogate pair", { messages: [{ role: "user", content: "\ud83d" }] }, FAILED],
  ["no messages", { messages: undefined }, INVALID],
  ["no role", { messages: [{ content: "Hi" }] }, FAILED],
  ["no content", { messages: [{ role: "user" }] }, INVALID],
  ["a number for content", { messages: [{ role: "user", content: 3 }] }, INVALID],
  ["two answers at the end", { messages: [ASKED, SAID, SAID] }, INVALID],
  ["a tool with no type", { tools: [TOOL.function] }, FAILED],
  ["a call with no arguments", { messages: calling({ name: "get_time" }) }, FAILED],
  ["an unknown format", format("yaml"), INVALID],
  ["a bad schema", format("json_schema", { type: "nonsense" }), INVALID],
  [
    "too long a prompt",
    { messages: [{ role: "user", content: "word ".repeat(2 * CONTEXT_TOKENS) }] },
    [400, "exceed_context_size_error"],
  ],
];

const RECORDINGS = [
  ["silence", quietWav(1000, 16_000), { text: " [BLANK_AUDIO]\n" }],
  ["a WAV at 24 kHz", quietWav(1000, 24_000), { text: expect.any(String) }],
  ["no file", undefined, { error: "no 'file' field in the request" }],
  ["a WAV with no samples", quietWav(0, 16_000), { error: "failed to read audio data" }],
  ["PCM with no header", silence(1000, 16_000), { error: "failed to read audio data" }],
];

const standIn = await startOpenAi({ hear: () => "", contextTokens: CONTEXT_TOKENS });
const running = [standIn];
const settings = { "the stand-in": standIn.settings };

async function keep(starting) {
  running.push(await starting);
  return running.at(-1).settings;
}

beforeAll(async () => {
  settings.real = { ...(await keep(startLlama())), ...(await keep(startWhisper())) };
});
afterAll(() => Promise.all(running.map((server) => server.close())));

async function spoken(text) {
  const flite = new Flite();
  onTestFinished(() => flite.close());
  const { pcm, sampleRate } = readWav(Buffer.from((await flite.synthesize(text)).audio));
  const resampler = new Resampler(sampleRate, 16_000);
  return Buffer.concat([resampler.write(pcm), resampler.flush()]);
}

describe.each(["real", "the stand-in"])("%s", (kind) => {
  test.each(CHATS)("a chat server is sent %s", async (_name, change, expected) => {
    const { LLM_BASE_URL, LLM_API_KEY } = settings[kind];
    const { key = LLM_API_KEY, path = "/chat/completions", raw, ...fields } = change;
    const chat = { model: "default", stream: true, max_tokens: 2, messages: [ASKED], ...fields };
    const response = await fetch(`${LLM_BASE_URL}${path}`, {
      method: "POST",
      headers: {
        "content-type": "application/json",
        ...(key && { authorization: `Bearer ${key}` }),
      },
      body: raw ?? JSON.stringify(chat),
    });
    const body = await response.text();
    const error = body.endsWith("data: [DONE]\n\n") ? undefined : JSON.parse(body).error.type;
    expect([response.status, error]).toEqual(expected);
  });

  test.each(RECORDINGS)("a transcription server is sent %s", async (_name, file, expected) => {
    const { STT_BASE_URL, STT_API_KEY } = settings[kind];
    const body = new FormData();
    body.set("model", "whisper-1");
    if (file) {
      body.set("file", new Blob([file]), "turn.wav");
    }
    const headers = { authorization: `Bearer ${STT_API_KEY}` };
    const url = `${STT_BASE_URL}/audio/transcriptions`;
    const response = await fetch(url, { method: "POST", headers, body });
    expect([response.status, await response.json()]).toEqual([200, expected]);
  });

  test("a chat server that takes no tools still answers", async () => {
    const server = await (kind === "real"
      ? startLlama("--no-jinja")
      : startOpenAi({ takesTools: false }));
    onTestFinished(server.close);
    const tools = [{ name: "get_time", description: "Tells the time." }];
    const messages = [{ role: "user", text: "Hi" }];
    expect(textOf(await backEndsFor(server.settings).think({ messages, tools }))).toMatch(/\w/);
  });
});

test("a long turn is heard with its words whole", async () => {
  const words =
    "please tell me a story about the little yellow butterfly that visited the enormous elephant " +
    "who wanted to understand everything about the mountains";
  const heard = wordsIn(await backEndsFor(settings.real).recognise(await spoken(words)));
  expect(heard.toLowerCase().replace(/[,.]/g, "")).toBe(words);
});

test("an answer fits its JSON schema", async () => {
  const schema = {
    type: "object",
    properties: { pet: { enum: ["rabbit", "tiger"] }, happy: { type: "boolean" } },
    required: ["pet", "happy"],
    additionalProperties: false,
  };
  expect(JSON.parse(textOf(await backEndsFor(settings.real).think({ ...PROMPT, schema })))).toEqual(
    {
      pet: expect.stringMatching(/^(rabbit|tiger)$/),
      happy: expect.any(Boolean),
    },
  );
});

test("the schema for what to remember becomes a grammar", async () => {
  const { schema } = extractionRequest([], { facts: [], olderTopics: [] });
  let answer = "";
  for await (const { text } of backEndsFor(settings.real).thoughts({ ...PROMPT, schema })) {
    answer += text;
    if (answer.includes("[")) {
      break;
    }
  }
  expect(answer).toMatch(/^\s*(```json\s*)?\{\s*"facts":\s*\[/);
});

async function bootToy(stack) {
  const toy = new SoftwareToy({ edgeUrl: stack.edgeUrl, mode: "manual" });
  onTestFinished(() => toy.powerOff());
  await toy.boot();
  return toy;
}

/** On a slow machine llama.cpp takes longer over a prompt that is new to it than a toy waits. */
async function rehearse(stack, words) {
  const toy = await bootToy(stack);
  await toy.type(words);
  await toy.nextReply();
  toy.powerOff();
  const { LLM_BASE_URL, LLM_API_KEY } = settings.real;
  const { body } = standIn.requestsTo("llm").find((request) => request.body?.tools?.length > 1);
  const response = await fetch(`${LLM_BASE_URL}/chat/completions`, {
    method: "POST",
    headers: { authorization: `Bearer ${LLM_API_KEY}` },
    body: JSON.stringify({ ...body, stream: false, max_tokens: 1 }),
  });
  expect(response.status, await response.text()).toBe(200);
}

test("a toy's spoken question is heard by whisper.cpp and answered by llama.cpp", async () => {
  const stack = await startStack({ env: standIn.settings });
  onTestFinished(() => stack.stop());
  await rehearse(stack, "Why is the sky blue?");
  await stack.restart({ env: settings.real });
  const toy = await bootToy(stack);
  await toy.say(await spoken("Why is the sky blue?"));
  expect((await toy.nextMessage("stt", {}, 60_000)).text).toBe("Why is the sky blue?");
  await vi.waitUntil(() => toy.counts.played > 5, { timeout: 100_000 });
  toy.abort("button_pressed");
  const reply = await toy.nextReply();
  expect(
    toy.received.filter(({ type }) => type === "alert"),
    stack.output(),
  ).toEqual([]);
  expect([reply.text, pitchesOf(reply)]).toEqual([expect.stringMatching(/\w/), [SERVER_PITCH]]);
});
