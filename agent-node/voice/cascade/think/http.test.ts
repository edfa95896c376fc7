import * as fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { chatEvent, HOLD } from "../../../../tests/stand-ins/openai.ts";
import {
  backEndsOnStandIn,
  CHILDS_WORDS,
  PROMPT,
  replying,
} from "../../../../tests/support/server-stages.ts";

const WITH_TOOLS = { ...PROMPT, tools: [{ name: "get_time", description: "Tells the time." }] };
const HELLO = [{ text: "Hello, " }, { text: "friend!" }];
const DONE = "data: [DONE]\n\n";

const streaming = (...events) => ({ fault: replying(200, "text/event-stream", events.join("")) });
const offers = ({ requests }) => requests.map(({ body }) => "tools" in body);

test("text arrives while the stream is open, and leaving it hangs up", async () => {
  const { server, thoughts } = await backEndsOnStandIn({ chat: () => ["Once", HOLD, " more"] });
  const stream = thoughts();
  expect((await stream.next()).value).toEqual({ text: "Once" });
  await stream.return();
  await expect.poll(() => server.requests[0].hungUp).toBe(true);
});

test("a stream means the same wherever it is cut, with any line ending", async () => {
  const { think } = await backEndsOnStandIn();
  // A socket would join the pieces again.
  const fetched = vi.spyOn(globalThis, "fetch");
  onTestFinished(() => fetched.mockRestore());
  const texts = fc.array(fc.string({ unit: "grapheme", minLength: 1 }), { maxLength: 5 });
  const cuts = fc.array(fc.nat(), { maxLength: 200, size: "max" });
  await fc.assert(
    fc.asyncProperty(texts, cuts, fc.constantFrom("\n", "\r\n"), async (pieces, at, ending) => {
      const call = { id: "a", function: { name: "say", arguments: JSON.stringify({ pieces }) } };
      const events = [
        ": keep-alive\n\n",
        ...pieces.map((content) => chatEvent({ content })),
        chatEvent({ tool_calls: [call] }),
        DONE,
      ];
      const bytes = Buffer.from(events.join("").replaceAll("\n", ending));
      const starts = [0, ...at.map((cut) => cut % bytes.length)].sort((one, other) => one - other);
      const chunks = starts.map((start, index) => bytes.subarray(start, starts[index + 1]));
      fetched.mockResolvedValue(new Response(ReadableStream.from(chunks)));
      expect(await think()).toEqual([
        ...pieces.map((text) => ({ text })),
        { call: { id: "a", name: "say", args: { pieces } } },
      ]);
    }),
  );
});

test("calls that arrive in pieces are whole, and follow the text", async () => {
  const calls = [{ name: "set_volume", args: { volume: 30 } }, { name: "get_time" }];
  const { think } = await backEndsOnStandIn({ chat: () => ["Sure.", ...calls] });
  expect(await think(WITH_TOOLS)).toEqual([
    { text: "Sure." },
    { call: { id: "call_0", name: "set_volume", args: { volume: 30 } } },
    { call: { id: "call_1", name: "get_time", args: {} } },
  ]);
});

test("calls that share an index are kept apart, and bad arguments go to the tool", async () => {
  const event = (id, json) =>
    chatEvent({ tool_calls: [{ index: 0, id, function: { name: "play", arguments: json } }] });
  const { think } = await backEndsOnStandIn(streaming(event("a", ""), event("b", '{"ti'), DONE));
  expect(await think(WITH_TOOLS)).toEqual([
    { call: { id: "a", name: "play", args: {} } },
    { call: { id: "b", name: "play", args: '{"ti' } },
  ]);
});

test("a tool's result goes back after the call that asked for it", async () => {
  const { server, think } = await backEndsOnStandIn();
  const call = { id: "a", name: "get_time", args: {} };
  const messages = [...PROMPT.messages, { role: "tool", call, result: { status: "ok" } }];
  await think({ ...WITH_TOOLS, messages });
  expect(server.requests[0].body.messages).toEqual([
    { role: "user", content: CHILDS_WORDS },
    {
      role: "assistant",
      content: "",
      tool_calls: [{ id: "a", type: "function", function: { name: "get_time", arguments: "{}" } }],
    },
    { role: "tool", tool_call_id: "a", content: '{"status":"ok"}' },
  ]);
});

test("a schema is sent as the format of the answer", async () => {
  const { server, think } = await backEndsOnStandIn();
  const schema = { type: "object" };
  await think({ ...PROMPT, schema });
  expect(server.requests[0].body).toMatchObject({
    temperature: 0,
    response_format: { type: "json_schema", json_schema: { name: "answer", schema } },
  });
});

test("text that was cut inside an emoji is still taken", async () => {
  const { think } = await backEndsOnStandIn();
  expect(await think({ messages: [{ role: "user", text: "Hi 🐰".slice(0, -1) }] })).toEqual(HELLO);
});

test("llama.cpp without --jinja is asked again with no tools, and offered none after", async () => {
  const { server, think } = await backEndsOnStandIn({ takesTools: false });
  expect([await think(WITH_TOOLS), await think(WITH_TOOLS)]).toEqual([HELLO, HELLO]);
  expect(offers(server)).toEqual([true, false, false]);
});

test.each([
  ["gemma3:1b does not support tools", [true, false, false]],
  ['"auto" tool choice requires --enable-auto-tool-choice', [true, false, false]],
  ["Something else is wrong", [true, false, true]],
])("after a 400 that says %j, tools are offered as %j", async (message, expected) => {
  const { server, think } = await backEndsOnStandIn();
  server.fault = (response) => {
    server.fault = undefined;
    response.writeHead(400).end(JSON.stringify({ error: { message } }));
  };
  expect([await think(WITH_TOOLS), await think(WITH_TOOLS)]).toEqual([HELLO, HELLO]);
  expect(offers(server)).toEqual(expected);
});

test("a chat that fits only without tools does not cost other chats theirs", async () => {
  const { server, think } = await backEndsOnStandIn({ contextTokens: 100 });
  await think({ ...WITH_TOOLS, messages: [{ role: "user", text: "la ".repeat(100) }] });
  await think(WITH_TOOLS);
  expect(offers(server)).toEqual([true, false, true]);
});

test("a prompt that is too long names the remedy", async () => {
  const { think } = await backEndsOnStandIn({ contextTokens: 4 });
  await expect(think()).rejects.toThrow("HTTP 400. Give its model a larger context");
});

test("a server that is only failing is not asked again without tools", async () => {
  const { server, think } = await backEndsOnStandIn({ fault: replying(500, "text/plain", "Oh") });
  await expect(think(WITH_TOOLS)).rejects.toMatchObject({ fault: "unavailable" });
  expect(offers(server)).toEqual([true]);
});

test.each([
  ["an error", { chat: () => ["Once", { error: CHILDS_WORDS }] }],
  ["an error beside a choice", streaming('data: {"choices":[],"error":{"code":502}}\n\n', DONE)],
  ["an early end", streaming(chatEvent({ content: "Never eat" }))],
])("%s in the stream is a failure, not a short answer", async (_name, script) => {
  const { think } = await backEndsOnStandIn(script);
  await expect(think()).rejects.toMatchObject({
    fault: "unavailable",
    message: "The server at LLM_BASE_URL broke off its answer",
  });
});

test.each([DONE, chatEvent({}, "stop")])("either ending is enough: %j", async (ending) => {
  const usage = 'data: {"choices":[],"usage":{"total_tokens":9}}\n\n';
  const { think } = await backEndsOnStandIn(streaming(chatEvent({ content: "Hi" }), usage, ending));
  expect(await think()).toEqual([{ text: "Hi" }]);
});
