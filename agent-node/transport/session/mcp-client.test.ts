import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { wiredBridge } from "../../../tests/support/wired-toy.ts";
import { MAX_TOOL_PAGES, MCP_TIMEOUT_MS } from "../limits.ts";

function withToy(features = { mcp: true }) {
  const { clock, connect, conversations } = wiredBridge();
  const toy = connect();
  toy.send({ type: "hello", features });
  const requests = () => toy.replies.flatMap(({ payload }) => payload ?? []);
  async function answer(outcome, { id } = requests().at(-1)) {
    toy.send({ type: "mcp", payload: { jsonrpc: "2.0", id, ...outcome } });
    await nextTurn();
  }
  return { clock, toy, requests, answer, tools: conversations[0].link.tools };
}

const text = (value) => ({ result: { content: [{ type: "text", text: value }], isError: false } });
const failureOf = (promise) => promise.catch(({ kind }) => kind);

test("the list follows the toy's pages", async () => {
  const { tools, requests, answer } = withToy();
  const names = tools.list();
  await answer({ result: { tools: [{ name: "a" }], nextCursor: "b" } });
  await answer({ result: { tools: [{ name: "b" }] } });
  expect(await names).toEqual(["a", "b"]);
  expect(requests().map(({ params }) => params)).toEqual([{}, { cursor: "b" }]);
});

test("pages without end are cut off", async () => {
  const { tools, requests, answer } = withToy();
  const names = tools.list();
  for (let page = 0; page < MAX_TOOL_PAGES + 5; page++) {
    await answer({ result: { tools: [{ name: "a" }], nextCursor: "a" } });
  }
  expect([await names, requests().length]).toEqual([["a"], MAX_TOOL_PAGES]);
});

test("answers out of order find their calls, by ids that fit the firmware's integer", async () => {
  const { tools, requests, answer } = withToy();
  const results = Promise.all([tools.call("one"), tools.call("two")]);
  const [one, two] = requests();
  await answer(text("2"), two);
  await answer(text("1"), one);
  expect(await results).toEqual(["1", "2"]);
  expect([one.id | 0, two.id | 0]).toEqual([one.id, two.id]);
});

test.each([
  { error: { message: "Unknown tool" } },
  { result: { content: [], isError: true } },
  { result: "what?" },
])("the answer %j is a refusal", async (outcome) => {
  const { tools, answer } = withToy();
  const failure = failureOf(tools.call("one"));
  await answer(outcome);
  expect(await failure).toBe("refused");
});

test("silence times out, and means no tools only if the hello promised none", async () => {
  const outcomes = [withToy(), withToy({})].map(({ tools, clock }) => {
    const outcome = failureOf(tools.list());
    clock.advance(MCP_TIMEOUT_MS);
    return outcome;
  });
  expect(await Promise.all(outcomes)).toEqual(["silent", []]);
});

test("a goodbye ends the wait and leaves no timer", async () => {
  const { tools, toy, clock } = withToy();
  const failure = failureOf(tools.call("one"));
  toy.send({ type: "goodbye" });
  expect([await failure, clock.pendingTimers]).toEqual(["silent", 0]);
});
