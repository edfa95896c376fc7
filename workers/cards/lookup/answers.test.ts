import { describe, expect, test } from "vitest";
import { CardAnswer } from "../../../schema/values/card-answer.ts";
import { RECORDED_TYPES, SPOKEN_TYPES } from "../../../schema/values/content-types.ts";
import { catalogueOf, RFID } from "../../../tests/support/catalogue.ts";
import { useEdge } from "../../../tests/support/edge.ts";

const edge = useEdge();
const catalogue = catalogueOf(edge);
const THREE = ["One", "Two", "Three"].map((title) => ({ title, text: `Verse ${title}` }));

async function answerFor(mapping, query = "") {
  const { rfidUid } = await catalogue.card(mapping);
  return CardAnswer.parse((await catalogue.lookUp(rfidUid + query)).data);
}

const titleOf = async (uid) => (await catalogue.lookUp(uid)).data?.title;

test("a music card answers in the documented shape, with both spellings", async () => {
  const url = "https://cdn.example.com/music/twinkle.mp3";
  const contentPackId = await catalogue.contentPack({
    packCode: "NURSERY",
    name: "Nursery Rhymes Pack",
    language: "en",
    items: [{ title: "Twinkle Twinkle", audioUrl: url, durationSeconds: 120, emotion: "happy" }],
  });
  await catalogue.card({ rfidUid: "04A3B2C1D00000", contentPackId });
  expect((await catalogue.lookUp("04:a3:b2:c1:d0:00:00")).body).toEqual({
    code: 0,
    msg: "success",
    data: {
      rfidUid: "04A3B2C1D00000",
      rfid_uid: "04A3B2C1D00000",
      contentType: "music",
      title: "Twinkle Twinkle",
      packCode: "NURSERY",
      packName: "Nursery Rhymes Pack",
      version: 1,
      language: "en",
      promptText: null,
      totalItems: 1,
      items: [
        {
          id: expect.stringMatching(/^\d+$/),
          sequence: 1,
          title: "Twinkle Twinkle",
          audioUrl: url,
          awsS3Url: url,
          imageUrl: null,
          text: null,
          promptText: null,
          durationSeconds: 120,
          emotion: "happy",
        },
      ],
    },
  });
});

describe("content types", () => {
  test.each([
    ...[...RECORDED_TYPES, ...SPOKEN_TYPES, "prompt_pack"].map((type) => [type, null]),
    ["prompt", "Verse One"],
    ["ai", "Verse One"],
  ])("a %s content pack gives its items in order", async (contentType, promptText) => {
    const contentPackId = await catalogue.contentPack({ contentType, name: "Three", items: THREE });
    const answer = await answerFor({ contentPackId });
    expect(answer).toMatchObject({ contentType, title: "Three", promptText, items: THREE });
  });

  test("a question card gives its prompt", async () => {
    expect(await answerFor({ questionId: await catalogue.question() })).toMatchObject({
      contentType: "prompt",
      title: "Sky",
      promptText: "Why is the sky blue?",
      packCode: null,
    });
  });

  test("an AI card needs no content", async () => {
    const answer = await answerFor({ cardType: "ai" });
    expect(answer).toMatchObject({ contentType: "ai", promptText: null, items: [] });
  });

  test("a question pack and a card's own list keep their order and skip what is inactive", async () => {
    const first = await catalogue.question({ promptText: "First?" });
    const second = await catalogue.question({ promptText: "Second?" });
    const questionIds = [second, await catalogue.question({ active: false }), first];
    await catalogue.questionPack({ packCode: "WHY", questionIds });
    const expected = {
      contentType: "prompt_pack",
      items: [
        { sequence: 1, promptText: "Second?" },
        { sequence: 2, promptText: "First?" },
      ],
    };
    expect(await answerFor({ packCode: "why" })).toMatchObject({ ...expected, packCode: "WHY" });
    expect(await answerFor({ questionIds })).toMatchObject({ ...expected, packCode: null });
  });

  test("a card with several mappings plays them in a fixed order of rank", async () => {
    const questionId = await catalogue.question({ title: "Question" });
    const questionIds = [await catalogue.question({ title: "Listed" })];
    const { id, rfidUid } = await catalogue.card({
      contentPackId: await catalogue.contentPack({ name: "Content", items: THREE }),
      cardType: "ai",
      questionId,
      questionPackId: await catalogue.questionPack({
        name: "Packed",
        questionIds: [questionId, questionId],
      }),
      questionIds,
    });
    const titles = [await titleOf(rfidUid)];
    for (const change of [
      { contentPackId: null },
      { cardType: "content" },
      { questionId: null },
      { questionPackId: null },
    ]) {
      await catalogue.change("card", { id, ...change });
      titles.push(await titleOf(rfidUid));
    }
    expect(titles).toEqual(["Content", "Conversation", "Question", "Packed", "Listed"]);
  });
});

test.each([
  ["2", "Two", 2],
  ["0", "One", 1],
  ["4", "One", 1],
  ["-1", "One", 1],
])("sequence %s of three chooses item %s", async (asked, title, sequence) => {
  const contentPackId = await catalogue.contentPack({ contentType: "read_only", items: THREE });
  expect(await answerFor({ contentPackId }, `?sequence=${asked}`)).toMatchObject({
    title,
    promptText: `Verse ${title}`,
    items: [{ sequence, title }],
    totalItems: 3,
  });
});

test("links are absolute and percent-encoded, and follow the address of the edge", async () => {
  const item = {
    title: "Moon",
    audioUrl: "/toy/media/चाँद 100%.mp3",
    imageUrl: "https://cdn.example.com/a%20b [1].jpg?size=1|2",
  };
  const answer = await answerFor({ contentPackId: await catalogue.contentPack({ items: [item] }) });
  const moved = await edge.startIsolate({ PUBLIC_URL: "https://toys.example.com" });
  const { data } = await moved.anyone.get(`${RFID}/card/lookup/${answer.rfidUid}`);
  const path = `/toy/media/${encodeURIComponent("चाँद 100%.mp3")}`;
  expect([answer.items[0].audioUrl, data.items[0].audioUrl, data.items[0].imageUrl]).toEqual([
    edge.url + path,
    `https://toys.example.com${path}`,
    "https://cdn.example.com/a%20b%20%5B1%5D.jpg?size=1%7C2",
  ]);
});

test.each([
  ["is inactive", async () => ({ cardType: "ai", active: false })],
  ["is only in a plain pack", async () => ({ packId: await catalogue.pack() })],
  [
    "has an inactive pack",
    async () => ({ contentPackId: await catalogue.contentPack({ active: false }) }),
  ],
  [
    "has an empty pack",
    async () => ({ contentPackId: await catalogue.contentPack({ items: [] }) }),
  ],
  [
    "has an empty question pack",
    async () => ({ questionPackId: await catalogue.questionPack({ questionIds: [] }) }),
  ],
])("a card that %s is unknown to the toy", async (_, mapping) => {
  const { rfidUid } = await catalogue.card(await mapping());
  expect((await catalogue.lookUp(rfidUid)).body).toEqual({
    code: 404,
    msg: `No content is mapped to card ${rfidUid}`,
    data: null,
  });
});

test.each([
  ["EDBA996", /^rfidUid: "EDBA996" is ambiguous/],
  ["04A3B2C1?sequence=two", /^sequence: /],
])("the lookup of %s is refused with its cause", async (path, cause) => {
  expect((await catalogue.lookUp(path)).body).toMatchObject({
    code: 400,
    msg: expect.stringMatching(cause),
  });
});

describe("series", () => {
  async function addSeries(title, startUid, endUid, fields) {
    const questionId = await catalogue.question({ title });
    return catalogue.series({ startUid, endUid, questionId, ...fields });
  }

  test("a series covers both its ends, and only UIDs of its own length", async () => {
    await addSeries("Deck", "A00000f0", "A0:00:01:0F");
    const uids = ["A00000EF", "A00000F0", "A0000100", "A000010F", "A0000110", "A0000100000000"];
    const titles = await Promise.all(uids.map(titleOf));
    expect(titles).toEqual([undefined, "Deck", "Deck", "Deck", undefined, undefined]);
  });

  test("ranges beyond 2^53 keep their last digit", async () => {
    await addSeries("Long", "FFFFFFFFFFFFFFFFFF01", "FFFFFFFFFFFFFFFFFF01");
    const titles = await Promise.all(["FFFFFFFFFFFFFFFFFF01", "FFFFFFFFFFFFFFFFFF02"].map(titleOf));
    expect(titles).toEqual(["Long", undefined]);
  });

  test("a card of its own wins, then the active series of highest priority", async () => {
    await addSeries("High", "B0000010", "B000001F", { priority: 5 });
    await addSeries("Wide", "B0000000", "CFFFFFFF");
    await addSeries("Off", "B0000000", "B00000FF", { priority: 9, active: false });
    await catalogue.card({ rfidUid: "B0000011", cardType: "ai" });
    await catalogue.card({ rfidUid: "B0000012", cardType: "ai", active: false });
    const titles = await Promise.all(["B0000011", "B0000012", "B0000020"].map(titleOf));
    expect(titles).toEqual(["Conversation", "High", "Wide"]);
  });

  test("a series can play a content pack", async () => {
    const contentPackId = await catalogue.contentPack({ items: THREE });
    await catalogue.series({ startUid: "D0000000", endUid: "D00000FF", contentPackId });
    const { data } = await catalogue.lookUp("D0000042?sequence=3");
    expect(data).toMatchObject({ rfidUid: "D0000042", contentType: "music", title: "Three" });
  });
});
