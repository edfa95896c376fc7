import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { searchLibraryCall } from "../../../schema/calls/library.ts";
import { COLD_START, startHuggingFace } from "../../../tests/stand-ins/hugging-face.ts";
import { startQdrant } from "../../../tests/stand-ins/qdrant.ts";
import { useEdge } from "../../../tests/support/edge.ts";
import { libraryOf } from "../../../tests/support/library.ts";
import { embeddingUrl } from "./vectors/vendors.ts";

const huggingFace = await startHuggingFace();
const qdrant = await startQdrant();
afterAll(() => {
  huggingFace.close();
  qdrant.close();
});

test("a token alone means the hosted model, and nothing set means no model", () => {
  expect(embeddingUrl({ HF_TOKEN: "hf_a" })).toMatch(
    /^https:\/\/router\.huggingface\.co\/.*all-MiniLM-L6-v2\/pipeline\/feature-extraction$/,
  );
  expect(embeddingUrl({ HF_TOKEN: "hf_a", HF_ENDPOINT_URL: "http://own" })).toBe("http://own");
  expect(embeddingUrl({})).toBeUndefined();
});

describe.each([
  ["libSQL", {}],
  ["Qdrant", qdrant.settings],
])("with vectors in %s", (_name, settings) => {
  const edge = useEdge({ ...huggingFace.settings, ...settings });
  const library = libraryOf(edge);

  beforeEach(async () => {
    Object.assign(huggingFace, { outage: null, beforeReply: null });
    await edge.sql("delete from tracks");
    await library.catchUp();
  });

  test("the host finds a track by meaning, with no step after adding it", async () => {
    const id = await library.add("The Hare", { kind: "story", durationSeconds: 90 });
    await library.indexed();
    const request = { kind: "story", words: "please tell me a bunny story" };
    expect(await edge.host.call(searchLibraryCall, request)).toEqual([
      {
        id,
        kind: "story",
        title: "The Hare",
        url: "https://example.com/The%20Hare.mp3",
        durationSeconds: 90,
        score: expect.closeTo(Math.SQRT1_2, 4),
      },
    ]);
  });

  test("what sounds right comes before what only means the same, and nothing far comes", async () => {
    for (const title of ["Hare Hop", "Bunny Hop", "Rabbit in a Big Old Hat"]) {
      await library.add(title);
    }
    await library.catchUp();
    expect(await library.titlesFor("bunny")).toEqual(["Bunny Hop", "Hare Hop"]);
  });

  test("a language or a category narrows the search", async () => {
    await library.add("Hare Hop", { language: "en", category: "action SONGS" });
    await library.add("Rabbit Run", { language: "Hindi" });
    await library.catchUp();
    expect(await library.titlesFor("bunny", { language: "hi" })).toEqual(["Rabbit Run"]);
    expect(await library.titlesFor("bunny", { category: "Action songs" })).toEqual(["Hare Hop"]);
  });

  test("the index follows a new title, a new kind and a deletion", async () => {
    const id = await library.add("Hare");
    await library.change({ id, title: "Tortoise", kind: "story" });
    await library.catchUp();
    expect(await library.titlesFor("bunny")).toEqual([]);
    expect(await library.titlesFor("turtle", { kind: "story" })).toEqual(["Tortoise"]);
    expect(qdrant.payloads("xiaozhi_music")).toEqual([]);

    await edge.admin.must("DELETE", "/toy/admin/library", [id]);
    await library.indexed();
    expect(await edge.sql("select track_id from track_vectors")).toEqual([]);
    expect(qdrant.payloads("xiaozhi_stories")).toEqual([]);
  });

  test("an edit made while the old title is being embedded wins", async () => {
    const [asked, allowed] = [Promise.withResolvers(), Promise.withResolvers()];
    huggingFace.beforeReply = () => {
      asked.resolve();
      return allowed.promise;
    };
    const id = await library.add("Hare");
    await asked.promise;
    await library.change({ id, title: "Tortoise" });
    allowed.resolve();
    await library.indexed();
    expect(await library.titlesFor("turtle")).toEqual(["Tortoise"]);
  });

  test("what was added in an outage is indexed by the chore", async () => {
    huggingFace.outage = COLD_START;
    edge.logs.length = 0;
    await library.add("Hare");
    await expect.poll(() => edge.logs.join()).toContain("Could not update the vector index");
    expect(await edge.admin.post("/toy/admin/search-index/catch-up")).toMatchObject({
      status: 502,
      msg: "The embedding service answered HTTP 503",
    });
    huggingFace.outage = null;
    await edge.runScheduled();
    expect(await library.titlesFor("bunny")).toEqual(["Hare"]);
  });

  test.each([
    ["is starting", COLD_START],
    ["hangs", "hang"],
    ["drops the line", "reset"],
    ["quotes the words in a refusal", [400, { error: "cannot embed hary" }]],
    ["gives a vector for each token", [200, [[[1, 2]]]]],
  ])("when the model %s, text answers after one try", async (_fault, outage) => {
    await library.add("Harry");
    await library.catchUp();
    Object.assign(huggingFace, { outage, requests: [] });
    expect(await library.search("hary")).toMatchObject({
      list: [{ title: "Harry" }],
      semantic: "failed",
    });
    await expect.poll(() => huggingFace.requests.length).toBe(1);
    expect(edge.logs.join()).not.toContain("hary");
  });
});
