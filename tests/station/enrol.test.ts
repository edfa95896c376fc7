import { readdirSync, rmSync } from "node:fs";
import { afterEach, expect, onTestFinished, test } from "vitest";
import { AdminClient } from "../../cli/admin-client.ts";
import { DiskBacklog } from "../../cli/station/disk-backlog.ts";
import { enrol } from "../../station/enrol/enrol.ts";
import { Classic } from "../stand-ins/cards/classic.ts";
import { Ultralight } from "../stand-ins/cards/ultralight.ts";
import { catalogueOf } from "../support/catalogue.ts";
import { ADMIN_TOKEN, useEdge } from "../support/edge.ts";
import { newFolder } from "../support/stack.ts";
import { atReader } from "./at-reader.ts";
import { SIGNED } from "./published.ts";

const edge = useEdge();
const catalogue = catalogueOf(edge);
const newCard = () => new Classic(catalogue.newUid());
const uidOf = (card) => card.uid.toString("hex").toUpperCase();
const titleOf = async (card) => (await catalogue.lookUp(uidOf(card))).data?.title;

afterEach(() => {
  edge.line.down = false;
});

function newBacklog() {
  const backlog = new DiskBacklog(newFolder());
  onTestFinished(() => rmSync(backlog.folder, { recursive: true }));
  return backlog;
}

function enrolling(taps, { onLine, backlog = newBacklog(), ...options }) {
  const client = new AdminClient(edge.url, ADMIN_TOKEN);
  return atReader("MFRC522", taps, (station) => enrol(station, { client, backlog, ...options }), {
    onLine,
  });
}

test("cards are checked, mapped and counted, and what should not count is called out", async () => {
  await catalogue.contentPack({ packCode: "BED", name: "Bedtime" });
  const { uid, signature } = SIGNED.ntag;
  const real = new Ultralight(uid, "ntag213", { signature });
  const fake = new Ultralight("04FA4E00000001", "ntag213", { signature });
  const taps = [real, real, new Classic("08123456"), [real, fake], fake, new Classic("DD17380A")];
  expect(await enrolling(taps, { packCode: "bed" })).toEqual([
    "Tap cards to enrol them in BED (Bedtime).",
    `1. ${uid}  NTAG213  genuine  enrolled`,
    `= ${uid} is a repeat of number 1.`,
    "! 08123456: this is a random UID: a four-byte UID that starts with 08 changes at every tap.",
    "! Two cards at once. Lift them all, then tap one.",
    "2. 04FA4E00000001  NTAG213  NOT GENUINE  enrolled",
    "3. DD17380A  MIFARE Classic 1K  unchecked  enrolled",
    "Cards taken: 3. Not genuine: 1.",
  ]);
  const stored = await catalogue.read("card/pack/BED");
  expect(stored.map((card) => card.genuine)).toEqual([null, false, true]);
});

test("only a signed card passes when that is asked for", async () => {
  await catalogue.pack({ packCode: "STRICT" });
  const { uid, signature } = SIGNED.ultralightEv1;
  const taps = [
    newCard(),
    new Ultralight(catalogue.newUid()),
    new Ultralight(uid, "ev1", { signature }),
  ];
  const lines = await enrolling(taps, { packCode: "STRICT", genuineOnly: true });
  expect(lines.at(-1)).toBe("Cards taken: 1. Not genuine: 1.");
  expect(await catalogue.read("card/pack/STRICT")).toMatchObject([{ rfidUid: uid, genuine: true }]);
});

test("a card of another pack is remapped only on request", async () => {
  await catalogue.contentPack({ packCode: "OLD" });
  await catalogue.questionPack({ packCode: "NEW", questionIds: [await catalogue.question()] });
  const { id, rfidUid } = await catalogue.card({ packCode: "OLD" });
  const card = new Classic(rfidUid);
  const said = async (options) => [(await enrolling([card], options))[1], await titleOf(card)];
  expect([
    await said({ packCode: "OLD" }),
    await said({ packCode: "NEW" }),
    await said({ packCode: "NEW", replace: true }),
  ]).toEqual([
    [`= ${rfidUid} was in OLD already, and is unchecked.`, "A song"],
    [`! ${rfidUid}: it is card ${id} (OLD); --replace remaps it.`, "A song"],
    [`1. ${rfidUid}  MIFARE Classic 1K  unchecked  enrolled`, "Sky"],
  ]);
});

test("stepping gives each card the next item, and a repeat does not move on", async () => {
  const items = ["Cow", "Hen", "Pig"].map((title) => ({ title }));
  await catalogue.contentPack({ packCode: "FARM", items });
  const cards = [newCard(), newCard(), newCard()];
  const lines = await enrolling([cards[0], ...cards], { packCode: "FARM", stepFrom: 2 });
  expect(lines[1]).toBe("Next, item 2 of 3: Hen");
  expect(await Promise.all(cards.map(titleOf))).toEqual(["Hen", "Pig", "Cow"]);
});

test("cards tapped in an outage arrive when it ends", async () => {
  await catalogue.contentPack({ packCode: "BLIP" });
  const cards = [newCard(), newCard(), newCard()];
  const onLine = (line) => {
    edge.line.down = /^(1\.|!|2\.)/.test(line);
  };
  const lines = await enrolling(cards, { packCode: "BLIP", onLine });
  expect(lines.filter((line) => line.endsWith("kept for the edge"))).toHaveLength(2);
  expect(await Promise.all(cards.map(titleOf))).toEqual(Array(3).fill("A song"));
});

test("cards tapped in an outage that outlasts the run are sent by the next", async () => {
  await catalogue.contentPack({ packCode: "LONG" });
  const backlog = newBacklog();
  const cards = [newCard(), new Ultralight(catalogue.newUid())];
  const onLine = () => {
    edge.line.down = true;
  };
  await expect(enrolling(cards, { packCode: "LONG", backlog, onLine })).rejects.toThrow(
    "Still to reach the edge: 2.",
  );
  edge.line.down = false;
  await enrolling([], { packCode: "LONG", backlog: new DiskBacklog(backlog.folder) });
  expect((await catalogue.read("card/pack/LONG")).map((card) => card.genuine)).toEqual([
    false,
    null,
  ]);
  expect(readdirSync(backlog.folder)).toEqual([]);
});
