import { expect, test } from "vitest";
import { newToy } from "../../tests/support/boot.ts";
import { TOY_SECRET, useEdge } from "../../tests/support/edge.ts";
import { digestOf } from "../platform/digest.ts";

const edge = useEdge({ NEW_TOYS_PER_HOUR: "3" });

async function useUpTheHour() {
  await edge.sql("delete from attempts");
  const toys = Array.from({ length: 5 }, () => newToy(edge));
  const replies = await Promise.all(toys.map((toy) => toy.check()));
  return { statuses: replies.map((reply) => reply.status), toys };
}

test("of many new toys at once from one address, exactly the limit register", async () => {
  const { statuses, toys } = await useUpTheHour();
  expect(statuses.toSorted()).toEqual([200, 200, 200, 429, 429]);
  expect(await edge.sql("select count(*) as toys from toys")).toEqual([{ toys: 3 }]);
  expect((await toys[statuses.indexOf(200)].check()).status).toBe(200);
});

test("a refusal names the limit, costs one round trip, and ends with the hour", async () => {
  await useUpTheHour();
  const toy = newToy(edge);
  expect((await toy.check()).msg).toBe(
    "Too many new toys from this address: the limit is 3 an hour",
  );
  expect(await edge.roundTripsOf(toy.check)).toBe(1);
  await edge.sql("update attempts set resets_at = resets_at - 3600000");
  expect((await toy.check()).status).toBe(200);
  expect(await edge.sql("select count from attempts")).toEqual([{ count: 1 }]);
});

test.each([
  { "cf-connecting-ip": "192.0.2.1" },
  { "x-forwarded-for": "192.0.2.1" },
  { "mf-cf-blob": '{"clientIp":"192.0.2.1:80"}' },
  { "mf-cf-blob": "not JSON" },
])("a toy that sends %j is counted under the address of its socket", async (headers) => {
  await edge.sql("delete from attempts");
  await edge.anyone.post("/toy/ota/", { mac: newToy(edge).mac }, headers);
  const key = digestOf(`new toys:${TOY_SECRET}:127.0.0.1`);
  expect(await edge.sql("select key from attempts")).toEqual([{ key }]);
});

test("behind a proxy, the address is the one that the proxy added to its header", async () => {
  const { anyone } = await edge.startIsolate({
    NEW_TOYS_PER_HOUR: "1",
    ADDRESS_HEADER: "X-Forwarded-For",
  });
  const bootFrom = async (chain) =>
    (await anyone.post("/toy/ota/", { mac: newToy(edge).mac }, { "x-forwarded-for": chain }))
      .status;
  expect(await bootFrom("192.0.2.1")).toBe(200);
  expect(await bootFrom("192.0.2.9, 192.0.2.1")).toBe(429);
  expect(await bootFrom("192.0.2.2")).toBe(200);
});
