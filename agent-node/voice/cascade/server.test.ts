import { inspect } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import { startOpenAi } from "../../../tests/stand-ins/openai.ts";
import { backEndsOnStandIn, CHILDS_WORDS, replying } from "../../../tests/support/server-stages.ts";
import { VoiceSettings } from "../settings.ts";
import { serverStages } from "./back-ends.ts";

describe.each([
  ["recognise", "STT", "whisper-1"],
  ["think", "LLM", "default"],
  ["speak", "TTS", "tts-1"],
])("the server that is to %s", (stage, prefix, usualModel) => {
  const SERVER = `The server at ${prefix}_BASE_URL`;

  async function failureWith(script, settings) {
    const ends = await backEndsOnStandIn(script, settings);
    const error = await ends[stage]().then(
      () => expect.unreachable(),
      (thrown) => thrown,
    );
    expect(inspect(error, { depth: 9 })).not.toMatch(/Biscuit|sk-/);
    return { server: ends.server, failure: [error.fault, error.message] };
  }

  test("is the only one that its URL moves", () => {
    const settings = VoiceSettings.parse({ [`${prefix}_BASE_URL`]: "http://127.0.0.1/v1" });
    expect(Object.keys(serverStages(settings).stages)).toEqual([stage]);
  });

  test.each([undefined, "my/model"])("gets its own key and the model %s", async (model) => {
    const ends = await backEndsOnStandIn({}, { [`${prefix}_MODEL`]: model });
    await ends[stage]();
    expect(
      ends.server.requests.map(({ headers, body }) => [headers.authorization, body.model]),
    ).toEqual([[`Bearer ${ends.server.settings[`${prefix}_API_KEY`]}`, model ?? usualModel]]);
  });

  test.each([
    [undefined, undefined],
    ["sk-wrong", "Bearer sk-wrong"],
  ])("refuses the key %s, and the setting is named", async (key, header) => {
    const { server, failure } = await failureWith({}, { [`${prefix}_API_KEY`]: key });
    expect(failure).toEqual(["rejected", `${SERVER} answered HTTP 401. Check ${prefix}_API_KEY`]);
    expect(server.requests.map(({ headers }) => headers.authorization)).toEqual([header]);
  });

  test.each([
    [400, "rejected", `. Check ${prefix}_BASE_URL and ${prefix}_MODEL`],
    [404, "rejected", `. Check ${prefix}_BASE_URL and ${prefix}_MODEL`],
    [429, "unavailable", ""],
    [503, "unavailable", ""],
  ])("answers %i, and what it quotes is not passed on", async (status, fault, advice) => {
    const complaint = JSON.stringify({ error: { message: `${CHILDS_WORDS} sk-key` } });
    const { failure } = await failureWith({
      fault: replying(status, "application/json", complaint),
    });
    expect(failure).toEqual([fault, `${SERVER} answered HTTP ${status}${advice}`]);
  });

  test("cannot send the words and the key elsewhere", async () => {
    const elsewhere = await startOpenAi();
    onTestFinished(elsewhere.close);
    const { failure } = await failureWith({
      fault: (response) => response.writeHead(307, { location: elsewhere.url }).end(),
    });
    expect([failure[0], elsewhere.requests]).toEqual(["rejected", []]);
  });

  test.each([
    [200, ["rejected", `${SERVER} sent too much`]],
    [500, ["unavailable", `${SERVER} answered HTTP 500`]],
  ])("is hung up on when a reply with status %i has no end", async (status, expected) => {
    const comment = `:${"x".repeat(1 << 20)}\n`;
    const { server, failure } = await failureWith({
      fault: (response) =>
        response
          .writeHead(status)
          .on("drain", () => response.write(comment))
          .write(comment),
    });
    expect(failure).toEqual(expected);
    await expect.poll(() => server.requests[0].hungUp).toBe(true);
  });

  test("is not taken at its word when a proxy's page comes with status 200", async () => {
    const page = `<!doctype html><p>Sign in to send “${CHILDS_WORDS}”`;
    const { failure } = await failureWith({ fault: replying(200, "text/html", page) });
    expect(failure).toEqual(["rejected", `${SERVER} answered in an unknown form`]);
  });

  test("may be tried again when it drops the connection", async () => {
    const { failure } = await failureWith({
      fault: (response) => response.write("RIFF", () => response.socket.end()),
    });
    expect(failure).toEqual(["unavailable", `${SERVER} failed (UND_ERR_SOCKET)`]);
  });

  test("may be tried again when it is down", async () => {
    const ends = await backEndsOnStandIn();
    await ends.server.close();
    await expect(ends[stage]()).rejects.toMatchObject({
      retryable: true,
      message: `${SERVER} failed (ECONNREFUSED)`,
    });
  });

  test("is hung up on by an abort", async () => {
    const ends = await backEndsOnStandIn({ fault: () => {} });
    const stop = new AbortController();
    const outcome = ends[stage](undefined, stop.signal).catch((error) => error);
    await expect.poll(() => ends.server.requests.length).toBe(1);
    stop.abort();
    expect(await outcome).toBe(stop.signal.reason);
    await expect.poll(() => ends.server.requests[0].hungUp).toBe(true);
  });
});
