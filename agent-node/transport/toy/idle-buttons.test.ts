import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { wiredBridge } from "../../../tests/support/wired-toy.ts";

const story = { config: { mode: "story", character: { name: "Story" } } };

function pressed(message) {
  const host = wiredBridge();
  const edge = Promise.withResolvers();
  const wishes = [];
  host.services.edge.call = (_call, { wish }) => wishes.push(wish) && edge.promise;
  const toy = host.connect();
  toy.send(message);
  return { ...host, toy, edge, wishes };
}

test("a button with no session is answered, and opens no conversation", async () => {
  const { toy, edge, wishes, conversations } = pressed({ type: "character-change" });
  edge.resolve(story);
  await nextTurn();
  expect([wishes, conversations]).toEqual([[{ type: "change-character" }], []]);
  expect(toy.replies).toMatchObject([{ type: "mode_update", mode: "story", character: "Story" }]);
});

test.each([
  ["character-change", { type: "change-character", name: "Story" }],
  ["mode-change", { type: "change-mode", mode: "story" }],
])("a session that overtakes %s is told the result", async (type, event) => {
  const { toy, edge } = pressed({ type });
  const { events } = toy.hello();
  edge.resolve(story);
  await nextTurn();
  expect(events).toEqual([event]);
});

test("an edge that is down is logged, and the toy is told of no change", async () => {
  const { toy, edge, logs } = pressed({ type: "mode-change" });
  await nextTurn();
  edge.reject(new Error("down"));
  await nextTurn();
  expect([toy.replies, logs.map(({ msg }) => msg)]).toEqual([[], ["A switch failed"]]);
});
