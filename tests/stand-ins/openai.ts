import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { writeWav } from "../../agent-node/audio/write-wav.ts";
import { tone } from "../support/audio.ts";
import { silentMp3 } from "../support/media.ts";
import { chatRefusal, speechRefusal, transcriptionRefusal } from "./openai-rules.ts";

export const SERVER_PITCH = 1100;
/** In a chat's pieces: the stream waits here for the request's `release()`, or a hang-up. */
export const HOLD = Symbol("hold");

const KEYS = { stt: "sk-hears-0123", llm: "sk-thinks-4567", tts: "sk-speaks-89ab" };
const ROUTES = {
  "POST /v1/audio/transcriptions": "stt",
  "POST /v1/chat/completions": "llm",
  "POST /v1/audio/speech": "tts",
};
const ERROR_TYPES = {
  400: "invalid_request_error",
  401: "authentication_error",
  404: "not_found_error",
  500: "server_error",
};

/** One server-sent event of a streamed chat. */
export function chatEvent(delta, finishReason = null) {
  const choices = [{ finish_reason: finishReason, index: 0, delta }];
  return `data: ${JSON.stringify({ choices, id: "chatcmpl-1", object: "chat.completion.chunk" })}\n\n`;
}

function sendJson(response, status, body) {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

function refuse(response, [code, message, type = ERROR_TYPES[code]]) {
  sendJson(response, code, { error: code === 200 ? message : { code, message, type } });
}

async function bodyOf(incoming, stage) {
  const headers = { "content-type": incoming.headers["content-type"] ?? "" };
  const sent = new Response(await buffer(incoming).catch(() => ""), { headers });
  if (stage !== "stt") {
    return sent.json().catch(() => undefined);
  }
  const fields = {};
  for (const [name, value] of await sent.formData().catch(() => [])) {
    fields[name] = typeof value === "string" ? value : Buffer.from(await value.arrayBuffer());
  }
  return fields;
}

/** A call's name comes first, and its arguments a few characters at a time. */
function callEvents({ name, args = {} }, index) {
  const opening = { id: `call_${index}`, type: "function", function: { name, arguments: "" } };
  const fragments = JSON.stringify(args).match(/.{1,5}/gu);
  return [opening, ...fragments.map((text) => ({ function: { arguments: text } }))]
    .map((piece) => chatEvent({ tool_calls: [{ index, ...piece }] }))
    .join("");
}

async function streamChat(request, response, pieces) {
  let calls = 0;
  response.writeHead(200, { "content-type": "text/event-stream" });
  response.write(chatEvent({ role: "assistant", content: null }));
  for (const piece of pieces) {
    if (piece === HOLD) {
      request.held = true;
      await new Promise((resolve) => {
        request.release = resolve;
        response.once("close", resolve);
      });
      request.held = false;
    } else if (piece.error) {
      const error = { code: 500, message: piece.error, type: ERROR_TYPES[500] };
      response.end(`data: ${JSON.stringify({ error })}\n\n`);
      return;
    } else {
      response.write(piece.name ? callEvents(piece, calls++) : chatEvent({ content: piece }));
    }
  }
  response.end(`${chatEvent({}, calls > 0 ? "tool_calls" : "stop")}data: [DONE]\n\n`);
}

function sendSpeech(response, asked, { pitch = SERVER_PITCH, ms = 360, rate = 24_000, format }) {
  const given = format ?? asked ?? "mp3";
  if (given === "pcm") {
    response.writeHead(200, { "content-type": "audio/pcm" }).end(tone(pitch, ms, 24_000));
  } else if (given === "wav") {
    // OpenAI streams its WAV, so both lengths in the header are placeholders.
    const wav = writeWav({ pcm: tone(pitch, ms, rate), sampleRate: rate });
    response.writeHead(200, { "content-type": "audio/wav" });
    response.end(wav.fill(0xff, 4, 8).fill(0xff, 40, 44));
  } else {
    response.writeHead(200, { "content-type": "audio/mpeg" }).end(silentMp3(25));
  }
}

/**
 * The three OpenAI-compatible routes of the local voice, on loopback, each with a key of its own.
 * The script's fields may be changed at any time.
 */
export async function startOpenAi(script = {}) {
  const service = {
    /** What is heard in PCM at its sample rate. */
    hear: (_pcm, _rate) => "Hello.",
    /** The pieces of an answer: text, HOLD, a call as `{name, args}`, or `{error}`. */
    chat: (_body) => ["Hello, ", "friend!"],
    /** How a text sounds: `{pitch, ms, rate, format}`. A format overrules the request's. */
    speak: (_text) => ({}),
    /** If set, answers every valid request in place of the script, given Node's response. */
    fault: undefined,
    takesTools: true,
    contextTokens: 8192,
    ...script,
    /** Each as `{stage, headers, body, refusal, held, release, hungUp}`. */
    requests: [],
    requestsTo: (stage) => service.requests.filter((request) => request.stage === stage),
    url: "",
    settings: {},
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };

  function refusalOf({ stage, headers, body }) {
    if (!stage) {
      return [404, "File Not Found"];
    }
    if (headers.authorization !== `Bearer ${KEYS[stage]}`) {
      return [401, `Incorrect API key provided: ${headers.authorization}`];
    }
    const rules = { stt: transcriptionRefusal, llm: chatRefusal, tts: speechRefusal };
    return rules[stage](body, service);
  }

  const answers = {
    stt({ body: { file, response_format: format } }, response) {
      const text = ` ${service.hear(file.subarray(44), file.readUInt32LE(24)) || "[BLANK_AUDIO]"}\n`;
      return format === "text" ? response.end(text) : sendJson(response, 200, { text });
    },
    llm(request, response) {
      const pieces = service.chat(request.body);
      if (request.body.stream) {
        return streamChat(request, response, pieces);
      }
      const content = pieces.filter((piece) => typeof piece === "string").join("");
      return sendJson(response, 200, { choices: [{ message: { role: "assistant", content } }] });
    },
    tts: ({ body }, response) =>
      sendSpeech(response, body.response_format, service.speak(body.input)),
  };

  const server = createServer(async (incoming, response) => {
    const stage = ROUTES[`${incoming.method} ${incoming.url}`];
    const request = { stage, headers: incoming.headers, held: false, hungUp: false };
    response.once("close", () => {
      request.hungUp = !response.writableEnded;
    });
    request.body = await bodyOf(incoming, stage);
    request.refusal = refusalOf(request);
    service.requests.push(request);
    if (request.refusal) {
      refuse(response, request.refusal);
    } else if (service.fault) {
      service.fault(response, request);
    } else {
      await answers[stage](request, response);
    }
  });
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  service.url = `http://127.0.0.1:${server.address().port}/v1`;
  service.settings = { VOICE: "local" };
  for (const [stage, key] of Object.entries(KEYS)) {
    service.settings[`${stage.toUpperCase()}_BASE_URL`] = service.url;
    service.settings[`${stage.toUpperCase()}_API_KEY`] = key;
  }
  return service;
}
