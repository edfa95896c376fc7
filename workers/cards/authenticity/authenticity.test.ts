import { expect, test } from "vitest";
import { bundleWorker } from "../../../cli/runtime/edge/bundle.ts";
import { SUN_SETTINGS, sunCard } from "../../../tests/stand-ins/sun-card.ts";
import { SIGNED } from "../../../tests/station/published.ts";
import { catalogueOf, RFID } from "../../../tests/support/catalogue.ts";
import { useEdge } from "../../../tests/support/edge.ts";
import { wiredBridge } from "../../../tests/support/wired-toy.ts";

const edge = useEdge(SUN_SETTINGS);
const catalogue = catalogueOf(edge);

const verify = (rfidUid, signature) =>
  edge.admin.post(`${RFID}/card/verify`, { rfidUid, signature });
const tap = (uid, sun, { anyone } = edge) =>
  anyone.get(`${RFID}/card/lookup/${uid}?sun=${encodeURIComponent(sun)}`);

async function guardedCard(options) {
  const contentPackId = await catalogue.contentPack({ requiresSun: true });
  return sunCard((await catalogue.card({ contentPackId })).rfidUid, options);
}

test.each(Object.values(SIGNED))("$product: the verdict is stored on the card", async (sample) => {
  const { uid, signature, product } = sample;
  expect((await verify(uid, signature)).data).toEqual({ genuine: true, product, cardId: null });
  const { id, genuine } = await catalogue.card({ rfidUid: uid });
  const verdicts = [genuine];
  for (const sent of [`${signature.slice(0, -2)}00`, signature.toLowerCase()]) {
    await verify(uid, sent);
    verdicts.push((await catalogue.read(`card/${id}`)).genuine);
  }
  await catalogue.change("card", { id, rfidUid: catalogue.newUid() });
  verdicts.push((await catalogue.read(`card/${id}`)).genuine);
  expect(verdicts).toEqual([null, false, true, null]);
});

test("cards that failed can be listed, and a signature of the wrong size is refused", async () => {
  const { rfidUid } = await catalogue.card();
  await verify(rfidUid, SIGNED.ntag.signature);
  expect(await catalogue.read("card/list?genuine=false")).toMatchObject([{ rfidUid }]);
  expect((await verify(rfidUid, "ABCD")).msg).toBe("signature: expected 32 or 56 bytes in hex");
});

test("a guarded pack plays once for each message, and never for an older one", async () => {
  const card = await guardedCard();
  const [first, second, third] = [card.tap(), card.tap(), card.tap()];
  const statuses = [];
  for (const sun of ["", second, second, first, "", third]) {
    statuses.push((await tap(card.uid, sun)).status);
  }
  expect(statuses).toEqual([403, 200, 403, 403, 403, 200]);
});

test("a toy's tap brings its message through the host", async () => {
  const card = await guardedCard();
  const bridge = wiredBridge();
  bridge.services.edge.lookUpCard = (...asked) => edge.host.lookUpCard(...asked);
  const toy = bridge.connect();
  const sun = card.tap();
  const messages = [
    { type: "card_lookup", sun },
    { type: "card_lookup", sun },
    { type: "download_request" },
    { type: "download_request", sun: card.tap() },
  ];
  for (const [index, message] of messages.entries()) {
    toy.send({ ...message, rfid_uid: card.uid });
    await expect.poll(() => toy.replies.length).toBe(index + 1);
  }
  expect(toy.replies.map(({ type, status }) => status ?? type)).toEqual([
    "card_content",
    "card_unknown",
    "not_found",
    "download_required",
  ]);
});

test("of equal taps at once, on two isolates, one wins", async () => {
  const [card, other] = await Promise.all([guardedCard({ plain: true }), edge.startIsolate()]);
  const sun = card.tap();
  const replies = await Promise.all([edge, other, edge, other].map((at) => tap(card.uid, sun, at)));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 403, 403, 403]);
});

test("a refused message says why, and uses nothing up", async () => {
  const [card, neighbour] = [await guardedCard(), await guardedCard()];
  const settings = { ...SUN_SETTINGS, SUN_MASTER_KEY: "11".repeat(16) };
  const borrowed = neighbour.tap();
  const sent = ["hello", sunCard(card.uid, { settings }).tap(), borrowed];
  expect(await Promise.all(sent.map(async (sun) => (await tap(card.uid, sun)).msg))).toEqual([
    "sun: expected picc_data, or uid and ctr, and then cmac",
    "sun: the message was altered, or made with other keys",
    "sun: the message is from another card",
  ]);
  expect((await tap(card.uid, card.tap())).status).toBe(200);
  expect((await tap(neighbour.uid, borrowed)).status).toBe(200);
  expect(JSON.stringify(edge.logs)).not.toMatch(RegExp(Object.values(SUN_SETTINGS).join("|"), "i"));
});

test("a guarded lookup is never cached, here or on the way", async () => {
  const card = await guardedCard();
  expect((await tap(card.uid, card.tap())).headers.get("cache-control")).toBe("no-store");
  expect(await edge.roundTripsOf(() => tap(card.uid, card.tap()))).toBe(2);
  edge.line.down = true;
  const { status } = await tap(card.uid, card.tap());
  edge.line.down = false;
  expect(status).toBe(503);
});

test("a pack that becomes guarded is closed to series, rag-lookup and item search too", async () => {
  const id = await catalogue.contentPack();
  const card = sunCard("04AA0000000007");
  await catalogue.series({ startUid: "04AA0000000000", endUid: card.uid, contentPackId: id });
  const [item] = (await catalogue.read(`content-pack/${id}`)).items;
  await edge.sql("insert into item_vectors (item_id, embedding) values (?, vector32('[1,0]'))", [
    item.id,
  ]);
  const ways = async () => [
    (await catalogue.lookUp(card.uid)).status,
    (await edge.anyone.post(`${RFID}/card/rag-lookup/${card.uid}`, {})).status,
    (await edge.admin.must("POST", `${RFID}/rag/search`, { embedding: [1, 0] })).length,
  ];
  expect(await ways()).toEqual([200, 200, 1]);
  await catalogue.change("content-pack", { id, requiresSun: true });
  expect(await ways()).toEqual([403, 403, 0]);
  expect((await tap(card.uid, card.tap())).data.title).toBe("A song");
});

test("a question pack can be guarded, and stays closed on an edge without keys", async () => {
  const questionIds = [await catalogue.question()];
  const questionPackId = await catalogue.questionPack({ questionIds, requiresSun: true });
  const card = sunCard((await catalogue.card({ questionPackId })).rfidUid);
  const keyless = await edge.startIsolate({ SUN_MASTER_KEY: "" });
  expect((await tap(card.uid, card.tap(), keyless)).msg).toBe(
    "sun: it cannot be checked without SUN_META_KEY and SUN_MASTER_KEY",
  );
});

test("an admin tries a card, provisions it again, and has its counter forgotten", async () => {
  const settings = { ...SUN_SETTINGS, SUN_KEY_SUFFIX: "AB".repeat(24) };
  const { admin } = await edge.startIsolate(settings);
  const rfidUid = catalogue.newUid();
  const file = "0123456789ABCDEF".repeat(4);
  const firstTap = () =>
    admin.post(`${RFID}/sun/verify`, { sun: sunCard(rfidUid, { settings, file }).tap() });
  expect((await firstTap()).data).toEqual({ rfidUid, counter: 1, fileData: file });
  expect((await firstTap()).status).toBe(403);
  await admin.must("DELETE", `${RFID}/sun/counter/${rfidUid}`);
  expect((await firstTap()).status).toBe(200);
});

test("a cold isolate loads neither the curves nor AES", async () => {
  const modules = await bundleWorker();
  const loaded = new Set([modules[0]]);
  for (const { contents } of loaded) {
    for (const [, path] of contents.matchAll(/(?:from|import)"\.\/([^"]+)"/g)) {
      loaded.add(modules.find((module) => module.path === path));
    }
  }
  const holding = (among) =>
    ["weierstrass", "disablePadding"].filter((word) =>
      [...among].some(({ contents }) => contents.includes(word)),
    );
  expect([loaded.size > 1, holding(modules).length, holding(loaded)]).toEqual([true, 2, []]);
});
