import { afterAll, beforeEach, expect, test } from "vitest";
import { embed, startHuggingFace } from "../../../../tests/stand-ins/hugging-face.ts";
import { startQdrant } from "../../../../tests/stand-ins/qdrant.ts";
import { useEdge } from "../../../../tests/support/edge.ts";
import { libraryOf } from "../../../../tests/support/library.ts";

const huggingFace = await startHuggingFace();
const qdrant = await startQdrant();
const edge = useEdge({
  ...huggingFace.settings,
  ...qdrant.settings,
  CLOUDFRONT_DOMAIN: "cdn.test",
});
const library = libraryOf(edge);
const INDEX = "/toy/admin/search-index";

const song = (id, title, more) => ({
  id,
  vector: embed(title),
  payload: { title, filename: `${title}.mp3`, language: "English", ...more },
});
const importMusic = (cursor) =>
  edge.admin.must("POST", "/toy/admin/library/import-qdrant", { kind: "music", cursor });

beforeEach(async () => {
  qdrant.outage = null;
  await edge.sql("delete from tracks");
  await edge.sql("delete from vector_backlog");
  qdrant.collections.clear();
});
afterAll(() => {
  huggingFace.close();
  qdrant.close();
});

test("an existing collection is imported, and its own vectors answer at once", async () => {
  qdrant.seed("xiaozhi_music", 384, [
    song(1, "Hare Hop", { romanized: "", alternatives: ["Jumping"] }),
    song(2, "Nameless", { filename: null }),
  ]);
  expect(await importMusic()).toEqual({
    added: 1,
    refused: [{ id: "2", cause: expect.stringMatching(/^filename: /) }],
    next: null,
  });
  expect((await library.search("bunny", { kind: "music", language: "en" })).list).toMatchObject([
    { alternatives: ["Jumping"], audioUrl: "https://cdn.test/music/English/Hare%20Hop.mp3" },
  ]);
  expect(qdrant.requests.at(-1).body).toMatchObject({ score_threshold: 0.5, limit: 10 });
});

test("indexing leaves existing points alone, and a track with two is found once", async () => {
  const existing = song(1, "Hare");
  qdrant.seed("xiaozhi_music", 384, [existing]);
  await importMusic();
  await library.catchUp();
  expect(qdrant.payloads("xiaozhi_music")).toMatchObject([existing.payload, existing.payload]);
  expect(await library.titlesFor("bunny")).toEqual(["Hare"]);
  expect((await importMusic()).added).toBe(0);
});

test("a point with no track in the library is never offered", async () => {
  qdrant.seed("xiaozhi_music", 384, [song(1, "Hare")]);
  expect(await library.search("hare")).toEqual({ list: [], semantic: "used" });
});

test("a large collection is imported, rebuilt and indexed in steps of few subrequests", async () => {
  const points = Array.from({ length: 250 }, (_, index) => song(index + 1, `Song ${index}`));
  qdrant.seed("xiaozhi_music", 384, points);
  expect(await importMusic()).toMatchObject({ added: 200, next: "201" });
  expect(await importMusic("201")).toMatchObject({ added: 50, next: null });
  await edge.sql("delete from vector_backlog");
  qdrant.collections.clear();

  const { next: cursor } = await edge.admin.must("POST", `${INDEX}/rebuild`);
  expect(await edge.admin.must("POST", `${INDEX}/rebuild`, { cursor })).toEqual({ next: null });
  const calls = () => qdrant.requests.length + huggingFace.requests.length + edge.line.roundTrips;
  const before = calls();
  expect(await edge.admin.must("POST", `${INDEX}/catch-up`)).toEqual({
    embeddings: true,
    vectorIndex: "qdrant",
    pending: 122,
  });
  expect(calls() - before).toBeLessThanOrEqual(19);
  await library.catchUp();
  expect(qdrant.payloads("xiaozhi_music")).toHaveLength(250);
});

test.each(
  ["hang", "reset", [500, { status: { error: "Service internal error" } }]].map((o) => [o]),
)("when Qdrant answers with %j, text search does", async (outage) => {
  await library.add("Hare");
  await library.catchUp();
  qdrant.outage = outage;
  expect(await library.search("hare")).toMatchObject({
    list: [{ title: "Hare" }],
    semantic: "failed",
  });
});

test("a collection of another model's size is named as the fault", async () => {
  qdrant.seed("xiaozhi_music", 768, []);
  await library.add("Hare");
  await expect
    .poll(async () => (await edge.admin.post(`${INDEX}/catch-up`)).msg)
    .toBe("Qdrant has vectors of 768 dimensions in xiaozhi_music, not 384");
});
