import { randomUUID } from "node:crypto";
import { beforeAll, expect, test } from "vitest";
import { MAX_BOOKMARKS, trackByIdCall } from "../../schema/calls/config/bookmarks.ts";
import { conversationConfigCall } from "../../schema/calls/conversation-config.ts";
import { deliverEventsCall } from "../../schema/calls/deliver-events.ts";
import { toys } from "../../schema/tables/toys.ts";
import { useEdge } from "../../tests/support/edge.ts";

const edge = useEdge();
const [ONE, OTHER, BUSY, UNKNOWN] = [1, 2, 3, 4].map((number) => `AA:00:00:00:00:0${number}`);

function reach(mac, subject, position, at) {
  return { id: randomUUID(), type: "place.reached", mac, at, data: { subject, position } };
}
const deliver = (...events) => edge.host.call(deliverEventsCall, { events });
const bookmarksOf = async (mac) =>
  (await edge.host.call(conversationConfigCall, { mac, generation: 0 })).places;

beforeAll(async () => {
  await edge.admin.must("POST", "/toy/admin/character", { name: "Cheeko", prompt: "Be kind." });
  await edge.database.insert(toys).values([ONE, OTHER, BUSY].map((mac) => ({ mac, active: true })));
});

test("a toy gets its own latest bookmarks, in whatever order they arrive", async () => {
  await deliver(reach(ONE, "story:1", 100, 1), reach(ONE, "story:1", 900, 3));
  await deliver(reach(ONE, "story:1", 500, 2), reach(UNKNOWN, "story:1", 7, 4));
  expect([await bookmarksOf(ONE), await bookmarksOf(OTHER)]).toEqual([
    { "story:1": { position: 900, at: 3 } },
    {},
  ]);
});

test("the oldest bookmarks make room for new ones", async () => {
  const events = Array.from({ length: MAX_BOOKMARKS + 1 }, (_, at) =>
    reach(BUSY, `story:${at}`, 1, at),
  );
  while (events.length > 0) {
    await deliver(...events.splice(0, 50));
  }
  const kept = await bookmarksOf(BUSY);
  expect([Object.keys(kept).length, kept["story:0"]]).toEqual([MAX_BOOKMARKS, undefined]);
});

test("the host finds an unfinished story by its id, unless it has been deleted", async () => {
  const story = { kind: "story", title: "Crow", audioUrl: "https://example.com/crow.mp3" };
  const { id } = await edge.admin.must("POST", "/toy/admin/library", story);
  const before = await edge.host.call(trackByIdCall, { id });
  await edge.admin.must("DELETE", "/toy/admin/library", [id]);
  expect([before.url, await edge.host.call(trackByIdCall, { id })]).toEqual([story.audioUrl, null]);
});
