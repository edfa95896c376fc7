import { expect, test } from "vitest";
import { DEMO_UIDS } from "../../schema/values/demo-uids.ts";
import { catalogueOf } from "../../tests/support/catalogue.ts";
import { useEdge } from "../../tests/support/edge.ts";

const edge = useEdge();
const catalogue = catalogueOf(edge);

test("a visitor is shown the demo cards that still play, and no other card", async () => {
  const contentPackId = await catalogue.contentPack({ name: "Music Box" });
  await catalogue.card({ rfidUid: DEMO_UIDS.musicBox, contentPackId });
  await catalogue.card({ rfidUid: DEMO_UIDS.sky, contentPackId, active: false });
  await catalogue.card({ rfidUid: "04A1B2C3", contentPackId, notes: "Demo" });

  expect(await edge.anyone.must("GET", "/toy/console/toy")).toEqual({
    cards: [{ rfidUid: DEMO_UIDS.musicBox, title: "Music Box", contentType: "music" }],
    // This edge's host has no health route.
    conversation: null,
    voice: null,
  });
  expect(await edge.sql("select tapped from unknown_taps")).toEqual([]);
});
