import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startQdrant } from "../../../../tests/stand-ins/qdrant.ts";
import { signIn } from "../../../../tests/support/accounts.ts";
import { catalogueOf, RFID } from "../../../../tests/support/catalogue.ts";
import { useEdge } from "../../../../tests/support/edge.ts";
import { libraryOf } from "../../../../tests/support/library.ts";

const qdrant = await startQdrant();
afterAll(() => qdrant.close());

/** 1536 dimensions, of which the first few are given. */
const vector = (...values) => Array.from({ length: 1536 }, (_, index) => values[index] ?? 0);
const STAR = { title: "Twinkle Twinkle", text: "Twinkle twinkle little star...", emotion: "happy" };
const MISMATCH = {
  status: 400,
  msg: "embedding: has 3 dimensions, but the stored vectors have 1536",
};

function useItems(settings) {
  const edge = useEdge(settings);
  const catalogue = catalogueOf(edge);
  const store = (itemId, embedding) => edge.admin.put(`${RFID}/rag/vector`, { itemId, embedding });
  const search = (body) => edge.admin.post(`${RFID}/rag/search`, body);
  return {
    edge,
    catalogue,
    store,
    search,
    titles: async (body) => (await search(body)).data.map((hit) => hit.payload.title),
    /** Each item comes with its `embedding`. */
    async pack(language, items) {
      const withAudio = items.map((item) => ({ ...item, audioUrl: "https://example.com/a.mp3" }));
      const id = await catalogue.contentPack({ language, items: withAudio });
      const itemIds = (await catalogue.read(`content-pack/${id}`)).items.map((item) => item.id);
      for (const [index, itemId] of itemIds.entries()) {
        expect((await store(itemId, items[index].embedding)).status).toBe(200);
      }
      await libraryOf(edge).catchUp();
      return { id, itemIds };
    },
  };
}

describe.each([
  ["libSQL", {}],
  ["Qdrant", qdrant.settings],
])("with vectors in %s", (_name, settings) => {
  const { edge, catalogue, store, search, titles, pack } = useItems(settings);
  const lookUp = (uid, body) => edge.anyone.post(`${RFID}/card/rag-lookup/${uid}`, body);
  let nursery = null;

  beforeAll(async () => {
    expect((await search({ embedding: [1] })).data).toEqual([]);
    nursery = await pack("en", [
      { title: "Moon", emotion: "curious", embedding: vector(3, 4) },
      { ...STAR, embedding: vector(1) },
    ]);
    await pack("hi", [{ title: "Tara", embedding: vector(4, 3) }]);
    await catalogue.card({ rfidUid: "04A3B2C1D00000", contentPackId: nursery.id });
  });

  test("rag/search answers a parent in the documented shape", async () => {
    const body = { embedding: vector(2), contentPackId: nursery.id, language: "en", limit: 5 };
    const reply = await (await signIn(edge)).post(`${RFID}/rag/search`, body);
    const payload = {
      title: STAR.title,
      content: STAR.text,
      category: "music",
      language: "en",
      emotion: "happy",
      contentPackId: nursery.id,
    };
    expect(reply.body).toEqual({
      code: 0,
      msg: "success",
      data: [{ id: expect.any(String), score: 1, payload }],
    });
    expect((await edge.anyone.post(`${RFID}/rag/search`, body)).status).toBe(401);
  });

  test.each([
    [{}, [STAR.title, "Tara"]],
    [{ scoreThreshold: 0.5 }, [STAR.title, "Tara", "Moon"]],
    [{ limit: 1 }, [STAR.title]],
    [{ language: "hi" }, ["Tara"]],
    [{ contentPackId: 999 }, []],
    [{ embedding: vector(1e300, 1e-300) }, [STAR.title, "Tara"]],
  ])("rag/search obeys its options, case %#", async (options, expected) => {
    expect(await titles({ embedding: vector(1), ...options })).toEqual(expected);
  });

  test("rag-lookup answers a toy in the documented shape, from the card's own pack", async () => {
    const body = { embedding: vector(1), queryText: "a rhyme about stars", includeRag: true };
    const { data: card } = await catalogue.lookUp("04A3B2C1D00000");
    expect((await lookUp("04:a3:b2:c1:d0:00:00", body)).data).toEqual({
      ...card,
      rag_results: [
        {
          id: expect.any(String),
          score: 1,
          content: STAR.text,
          title: STAR.title,
          category: "music",
          emotion: "happy",
          language: "en",
        },
      ],
      emotions: ["happy", "curious"],
      emotion: "happy",
    });
  });

  test("rag-lookup with no search gives the pack's emotions in order", async () => {
    const plain = { rag_results: [], emotions: ["curious", "happy"], emotion: "curious" };
    const unwanted = { embedding: vector(1), includeRag: false };
    expect((await lookUp("04A3B2C1D00000")).data).toMatchObject(plain);
    expect((await lookUp("04A3B2C1D00000", unwanted)).data).toMatchObject(plain);
    expect((await lookUp("04A3B2C1D00001")).status).toBe(404);
  });

  test("another dimension is refused wherever it is sent", async () => {
    const embedding = [1, 2, 3];
    expect(await store(nursery.itemIds[0], embedding)).toMatchObject(MISMATCH);
    expect(await search({ embedding })).toMatchObject(MISMATCH);
    expect(await lookUp("04A3B2C1D00000", { embedding })).toMatchObject(MISMATCH);
  });

  test("a vector with no direction, or for no item, is refused", async () => {
    const { msg } = await search({ embedding: vector() });
    expect(msg).toBe("embedding: must have a value other than zero");
    expect((await store(9999, vector(1))).status).toBe(404);
  });

  test("results follow an item's edit, its pack's withdrawal and its vector's deletion", async () => {
    const embedding = vector(0, 0, 1);
    const { id, itemIds } = await pack("en", [{ title: "Rain", embedding }]);
    const renamed = { id: itemIds[0], title: "Drizzle", audioUrl: "https://example.com/a.mp3" };
    await catalogue.change("content-pack", { id, items: [renamed] });
    expect(await titles({ embedding })).toEqual(["Drizzle"]);
    await catalogue.change("content-pack", { id, active: false });
    expect(await titles({ embedding })).toEqual([]);
    await catalogue.change("content-pack", { id, active: true, language: "ta" });
    await edge.runScheduled();
    expect(await titles({ embedding, language: "ta" })).toEqual(["Drizzle"]);
    await edge.admin.must("DELETE", `${RFID}/rag/vector`, itemIds);
    expect(await titles({ embedding })).toEqual([]);
  });
});

describe("Qdrant's copy", () => {
  const { edge, store, search, titles, pack } = useItems(qdrant.settings);
  const theirs = { title: "Old", content: "Once", contentPackId: 12, source: "elsewhere" };
  const copied = () => qdrant.payloads("rfid_content").map((payload) => payload.title);

  beforeAll(() =>
    qdrant.seed("rfid_content", 1536, [{ id: 7, vector: vector(1), payload: theirs }]),
  );

  test("may hold points that something else wrote", async () => {
    expect((await search({ embedding: vector(1), contentPackId: 12 })).data).toEqual([
      { id: "7", score: 1, payload: { ...theirs, category: null, emotion: null, language: null } },
    ]);
  });

  test("is stood in for by libSQL during an outage, and catches up after it", async () => {
    const { id, itemIds } = await pack("en", [{ title: "Rain", embedding: vector(0, 1) }]);
    qdrant.outage = "reset";
    edge.logs.length = 0;
    await store(itemIds[0], vector(0, 0, 1));
    await expect.poll(() => edge.logs.join()).toContain("Could not update the vector index");
    expect(await titles({ embedding: vector(0, 0, 1) })).toEqual(["Rain"]);

    qdrant.outage = null;
    await edge.runScheduled();
    expect(await titles({ embedding: vector(0, 0, 1) })).toEqual(["Rain"]);
    expect(copied()).toEqual(["Old", "Rain"]);

    await edge.admin.must("DELETE", `${RFID}/content-pack`, [id]);
    await edge.runScheduled();
    expect(copied()).toEqual(["Old"]);
  });
});
