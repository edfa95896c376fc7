import { expect, test } from "vitest";
import { revocationsCall } from "../../schema/calls/revocations.ts";
import { children } from "../../schema/tables/children.ts";
import { readToyToken } from "../../schema/values/toy-credentials.ts";
import { signIn } from "../../tests/support/accounts.ts";
import { newToy } from "../../tests/support/boot.ts";
import { TOY_SECRET, useEdge } from "../../tests/support/edge.ts";

const edge = useEdge({ PAIRING: "code" });

const SECTIONS = ["mqtt", "websocket", "activation"];
const sectionsOf = (reply) => SECTIONS.filter((section) => section in reply);
const generationOf = (reply) => readToyToken([TOY_SECRET], reply.websocket.token).generation;
const claim = (caller, code) => caller.post("/toy/device/claim", { code });
const act = (caller, action, toy) => caller.post(`/toy/device/${action}`, { macAddress: toy.mac });

async function family() {
  const [parent, toy] = [await signIn(edge), newToy(edge)];
  const values = { name: "Mira", ownerId: parent.id };
  const [child] = await edge.database.insert(children).values(values).returning();
  await claim(parent, (await toy.boot()).activation.code);
  await parent.must("PUT", "/toy/device", { macAddress: toy.mac, childId: child.id, name: "Bo" });
  return { parent, toy, child };
}

async function revocationOf(toy) {
  const { toys } = await edge.host.call(revocationsCall, { cursor: null });
  return toys.find(({ mac }) => mac === toy.mac)?.generation;
}

test("a new toy speaks one code and gets no credentials until a parent claims it", async () => {
  const [parent, toy] = [await signIn(edge), newToy(edge)];
  const first = await toy.boot();
  const { code } = first.activation;
  expect(sectionsOf(first)).toEqual(["activation"]);
  expect(code).toMatch(/^\d{6}$/);
  expect([(await toy.boot()).activation.code, await toy.activate()]).toEqual([code, 202]);

  const { data } = await claim(parent, `${code.slice(0, 3)} ${code.slice(3)}`);
  expect(data).toMatchObject({ macAddress: toy.mac, status: "claimed", ownerId: parent.id });
  expect(await toy.activate()).toBe(200);
  expect(sectionsOf(await toy.boot())).toEqual(["mqtt", "websocket"]);
  expect((await claim(await signIn(edge), code)).status).toBe(404);
});

test("a code outlives a restart of the server", async () => {
  const toy = newToy(edge);
  const { code } = (await toy.boot()).activation;
  const restarted = await edge.startIsolate();
  await restarted.admin.must("POST", "/toy/device/claim", { code });
  const reply = await newToy(restarted, { mac: toy.mac, clientId: toy.clientId }).boot();
  expect(sectionsOf(reply)).toEqual(["mqtt", "websocket"]);
});

test.each([["another-id"], [null]])(
  "a claimed toy's MAC with the id %j gets no credentials and changes nothing",
  async (clientId) => {
    const { toy } = await family();
    const read = () => edge.sql("select * from toys where mac = ?", [toy.mac]);
    const before = await read();
    const reply = await newToy(edge, { mac: toy.mac, clientId, version: "9.9" }).check();
    expect([reply.status, sectionsOf(reply.body)]).toEqual([200, []]);
    expect(await read()).toEqual(before);
  },
);

test("a code pins the id of the toy that spoke it, or is void", async () => {
  const toy = newToy(edge);
  const { code } = (await toy.boot()).activation;
  await newToy(edge, { mac: toy.mac }).boot();
  expect((await claim(edge.admin, code)).status).toBe(404);
});

test("the code of a toy that has been off for a day works again once it boots", async () => {
  const toy = newToy(edge);
  const { code } = (await toy.boot()).activation;
  await edge.sql("update toys set last_boot_at = last_boot_at - 86400001 where mac = ?", [toy.mac]);
  expect((await claim(edge.admin, code)).status).toBe(404);
  await toy.boot();
  expect((await claim(edge.admin, code)).status).toBe(200);
});

test("after a factory reset the owner alone can re-pair, and the child stays", async () => {
  const { parent, toy, child } = await family();
  const reset = newToy(edge, { mac: toy.mac });
  await act(parent, "re-pair", toy);
  const { code } = (await reset.boot()).activation;
  expect((await claim(await signIn(edge), code)).status).toBe(404);
  expect((await claim(parent, code)).data).toMatchObject({ status: "claimed", childId: child.id });
  expect([generationOf(await reset.boot()), await revocationOf(toy)]).toEqual([2, 2]);
  expect(sectionsOf(await toy.boot())).toEqual([]);
});

test("a revoked toy gets nothing, and the host is told", async () => {
  const { parent, toy } = await family();
  expect((await act(parent, "revoke", toy)).data.status).toBe("revoked");
  expect([sectionsOf(await toy.boot()), await toy.activate()]).toEqual([[], 202]);
  expect(await revocationOf(toy)).toBe(1);
  await expect
    .poll(() => edge.notices)
    .toContainEqual({ type: "toy.revoked", mac: toy.mac, generation: 1 });
});

test("a parent cannot undo an admin's revoke, and an admin can", async () => {
  const { parent, toy } = await family();
  await act(edge.admin, "revoke", toy);
  await act(parent, "revoke", toy);
  const attempts = [
    await act(parent, "re-pair", toy),
    await parent.delete("/toy/device", [toy.mac]),
  ];
  expect(attempts.map(({ status }) => status)).toEqual([403, 403]);
  await act(edge.admin, "re-pair", toy);
  expect((await act(parent, "re-pair", toy)).data.status).toBe("pairing");
});

test("an unclaimed toy goes to its next family with nothing of the last", async () => {
  const { parent, toy } = await family();
  await act(parent, "unclaim", toy);
  const next = await signIn(edge);
  const { data } = await claim(next, (await toy.boot()).activation.code);
  expect(data).toMatchObject({ ownerId: next.id, childId: null, name: null });
  expect([generationOf(await toy.boot()), await revocationOf(toy)]).toEqual([1, 1]);
});

test("a deleted toy that registers again does not revive its old tokens", async () => {
  const { parent, toy } = await family();
  await parent.must("DELETE", "/toy/device", [toy.mac]);
  await expect
    .poll(() => edge.notices)
    .toContainEqual({ type: "toy.revoked", mac: toy.mac, generation: 1 });
  await claim(parent, (await toy.boot()).activation.code);
  expect([generationOf(await toy.boot()), await revocationOf(toy)]).toEqual([1, 1]);
});

test("a host reads revocations on from its cursor, and meets a toy again when it changes", async () => {
  const { toy } = await family();
  await act(edge.admin, "revoke", toy);
  const { cursor } = await edge.host.call(revocationsCall, { cursor: null });
  const nothing = await edge.host.call(revocationsCall, { cursor });
  expect(nothing).toEqual({ toys: [], cursor, more: false });
  await act(edge.admin, "re-pair", toy);
  const { toys } = await edge.host.call(revocationsCall, { cursor });
  expect(toys).toEqual([{ mac: toy.mac, generation: 2 }]);
});

test("a parent cannot claim by MAC, and gets ten guesses at a code", async () => {
  const [parent, toy] = [await signIn(edge), newToy(edge)];
  const { code } = (await toy.boot()).activation;
  expect((await act(parent, "claim", toy)).status).toBe(403);
  for (let guess = 0; guess < 10; guess++) {
    await claim(parent, code === "000000" ? "000001" : "000000");
  }
  expect((await claim(parent, code)).status).toBe(429);
});

test("under open pairing a waiting toy becomes active, unless it was put into pairing", async () => {
  const open = await edge.startIsolate({ PAIRING: "open" });
  const { mac, clientId, boot } = newToy(edge);
  const toy = newToy(open, { mac, clientId });
  await boot();
  expect(sectionsOf(await toy.boot())).toEqual(["mqtt", "websocket"]);

  await act(edge.admin, "re-pair", toy);
  const waiting = await toy.boot();
  expect(sectionsOf(waiting)).toEqual(["activation"]);
  expect((await claim(await signIn(edge), waiting.activation.code)).data.status).toBe("claimed");
});
