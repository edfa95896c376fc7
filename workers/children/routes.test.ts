import { expect, test } from "vitest";
import { conversationConfigCall } from "../../schema/calls/conversation-config.ts";
import { toys } from "../../schema/tables/toys.ts";
import { localTime } from "../../schema/values/local-time.ts";
import { signIn } from "../../tests/support/accounts.ts";
import { useEdge } from "../../tests/support/edge.ts";

/** 26 hours apart, so the two never share a date. */
const [BEHIND, AHEAD] = ["Etc/GMT+12", "Pacific/Kiritimati"];

const edge = useEdge({ TIME_ZONE: BEHIND });
const BASE = "/toy/child";

const add = async (caller, fields = {}) =>
  (await caller.must("POST", BASE, { name: "Mira", ...fields })).id;

test("a parent's new profile is their own", async () => {
  const parent = await signIn(edge);
  const id = await add(parent, { name: " मीरा ", interests: ["space"], gender: " " });
  expect(await parent.must("GET", `${BASE}/${id}`)).toEqual({
    id,
    ownerId: parent.id,
    name: "मीरा",
    dateOfBirth: null,
    age: null,
    gender: null,
    interests: ["space"],
    primaryLanguage: null,
    additionalNotes: null,
    createdAt: expect.any(Number),
    updatedAt: expect.any(Number),
  });
});

test("another parent can neither see, change nor delete it", async () => {
  const [parent, other] = [await signIn(edge), await signIn(edge)];
  const id = await add(parent);
  const replies = [
    await other.get(`${BASE}/${id}`),
    await other.put(BASE, { id, name: "Taken" }),
    await other.delete(BASE, [id]),
    await other.post(`${BASE}/delete`, [id]),
  ];
  expect(replies.map(({ status }) => status)).toEqual([404, 404, 404, 404]);
  expect(await other.must("GET", `${BASE}/list?ownerId=${parent.id}`)).toEqual([]);
  expect(await other.must("GET", `${BASE}/page`)).toMatchObject({ list: [], total: 0 });
  expect(await parent.must("GET", `${BASE}/list`)).toMatchObject([{ id, name: "Mira" }]);
});

test("only an admin chooses the owner, who must exist", async () => {
  const [parent, other] = [await signIn(edge), await signIn(edge)];
  const id = await add(edge.admin, { ownerId: parent.id });
  const replies = [
    await parent.post(BASE, { name: "Gift", ownerId: other.id }),
    await parent.put(BASE, { id, ownerId: null }),
    await edge.admin.put(BASE, { id, ownerId: 99_999 }),
    await edge.admin.put(BASE, { id, ownerId: other.id }),
  ];
  expect(replies.map(({ status }) => status)).toEqual([403, 403, 400, 200]);
  expect(await other.must("GET", `${BASE}/page?name=mir`)).toMatchObject({
    list: [{ id }],
    total: 1,
  });
});

test("a change keeps omitted fields, clears null ones and tells the host", async () => {
  const id = await add(edge.admin, {
    interests: ["space"],
    gender: "girl",
    additionalNotes: "Shy",
  });
  await edge.admin.must("PUT", BASE, { id, additionalNotes: null });
  expect(await edge.admin.must("GET", `${BASE}/${id}`)).toMatchObject({
    interests: ["space"],
    gender: "girl",
    additionalNotes: null,
  });
  await expect.poll(() => edge.notices).toContainEqual({ type: "child.changed", childId: id });
});

test("age is counted in the toy's time zone, and in the default zone without a toy", async () => {
  const today = localTime(Date.now(), AHEAD).date;
  const id = await add(edge.admin, { dateOfBirth: `${today.slice(0, 4) - 8}${today.slice(4)}` });
  const age = async () => (await edge.admin.must("GET", `${BASE}/${id}`)).age;
  const withoutToy = await age();

  const toy = { mac: "AA:00:00:00:00:01", generation: 0 };
  await edge.database
    .insert(toys)
    .values({ ...toy, active: true, claimedAt: 1, childId: id, timeZone: AHEAD });
  await edge.admin.must("POST", "/toy/admin/character", { name: "Cheeko", prompt: "Be kind" });
  const { child } = await edge.host.call(conversationConfigCall, toy);
  expect([withoutToy, await age(), child.age]).toEqual([7, 8, 8]);
});

test("deleting a profile leaves its toy without a child and tells the host", async () => {
  const id = await add(edge.admin);
  const mac = "AA:00:00:00:00:02";
  await edge.database.insert(toys).values({ mac, childId: id });
  await edge.admin.must("DELETE", BASE, [id]);
  expect(await edge.sql("select child_id from toys where mac = ?", [mac])).toEqual([
    { child_id: null },
  ]);
  await expect.poll(() => edge.notices).toContainEqual({ type: "child.erased", childId: id });
});

test.each([
  ["14/03/2019", "expected a date such as 2019-03-14"],
  ["2019-02-30", "expected a date such as 2019-03-14"],
  ["0019-03-14", "must not be before 1900"],
  ["2999-01-01", "must not be in the future"],
])("the date of birth %s is refused", async (dateOfBirth, cause) => {
  const { status, msg } = await edge.admin.post(BASE, { name: "Mira", dateOfBirth });
  expect([status, msg]).toEqual([400, `dateOfBirth: ${cause}`]);
});

test("a parent's profiles are limited", async () => {
  const parent = await signIn(edge);
  await Promise.all(Array.from({ length: 50 }, () => add(parent)));
  const { status, msg } = await parent.post(BASE, { name: "One more" });
  expect([status, msg]).toEqual([409, "A parent can add at most 50 child profiles"]);
});

test("a name in a legacy code page is refused rather than garbled", async () => {
  const { status, msg } = await edge.admin.post(BASE, Buffer.from('{"name":"Zoë"}', "latin1"));
  expect([status, msg]).toEqual([400, "The body is not UTF-8 text"]);
});
