import { expect, test } from "vitest";
import { Mac } from "../../schema/values/mac.ts";
import { newToy, uploadRelease } from "../../tests/support/boot.ts";
import { useEdge } from "../../tests/support/edge.ts";
import { reasonToPause } from "./outcomes.ts";

const edge = useEdge({ NEW_TOYS_PER_HOUR: "5000" });

const read = ({ id }, rest = "") => edge.admin.must("GET", `/toy/admin/firmware/${id}${rest}`);
const change = ({ id }, changes) =>
  edge.admin.must("PUT", "/toy/admin/firmware", { id, ...changes });

async function thoseOffered(toys) {
  const offered = [];
  for (let start = 0; start < toys.length; start += 20) {
    const group = toys.slice(start, start + 20);
    const replies = await Promise.all(group.map((toy) => toy.boot()));
    offered.push(...group.filter((_, index) => replies[index].firmware));
  }
  return offered;
}

async function bootOn(toy, versions) {
  for (const version of versions) {
    toy.version = version;
    await toy.boot();
  }
}

test("a stage takes its share of late toys, the same ones each boot, and only grows", async () => {
  const release = await uploadRelease(edge, "staged", "1.1.0", { rollout: 10 });
  const toys = Array.from({ length: 1000 }, (_, serial) =>
    newToy(edge, { board: "staged", mac: Mac.parse(`02AA${String(serial).padStart(8, "0")}`) }),
  );
  const early = await thoseOffered(toys);
  expect(Math.abs(early.length - 100)).toBeLessThan(25);

  const others = toys.filter((toy) => !early.includes(toy)).slice(0, 90);
  expect(await thoseOffered([...early, ...others])).toEqual(early);

  await change(release, { rollout: 50 });
  expect(await thoseOffered(early)).toEqual(early);
  expect(Math.abs((await thoseOffered(others)).length - 40)).toBeLessThan(15);
}, 180_000);

test("of ten toys, three fall silent and one keeps coming back: the rollout pauses", async () => {
  const release = await uploadRelease(edge, "risky", "1.1.0");
  const toys = Array.from({ length: 10 }, () => newToy(edge, { board: "risky" }));
  await thoseOffered(toys);
  await Promise.all(toys.slice(4).map((toy) => bootOn(toy, ["1.1.0"])));
  await bootOn(toys[3], Array(5).fill("1.0.0"));
  await edge.runScheduled();
  expect(await read(release)).toMatchObject({
    state: "live",
    outcomes: { updated: 6, failed: 1, silent: 0, pending: 3 },
  });

  await edge.sql("update offers set offered_at = offered_at - 1800001 where release_id = ?", [
    release.id,
  ]);
  await edge.runScheduled();
  expect(await read(release)).toMatchObject({
    state: "paused",
    pauseReason: "Of 10 toys, 1 failed and 3 fell silent: more than 20%",
    outcomes: { updated: 6, failed: 1, silent: 3, pending: 0 },
  });
  expect((await read(release, "/offers?outcome=failed")).list).toMatchObject([
    { macAddress: toys[3].mac, outcome: "failed", fromVersion: "1.0.0", tries: 5 },
  ]);
  expect(await thoseOffered([newToy(edge, { board: "risky" })])).toEqual([]);

  await change(release, { state: "live" });
  await bootOn(toys[0], ["1.1.0"]);
  await edge.runScheduled();
  expect(await read(release)).toMatchObject({
    state: "live",
    pauseReason: null,
    outcomes: { updated: 7, failed: 1, silent: 2, pending: 0 },
  });
});

test("an image that makes one boot check and then rolls back has failed", async () => {
  const release = await uploadRelease(edge, "crashy", "1.1.0");
  const toy = newToy(edge, { board: "crashy" });
  await bootOn(toy, ["1.0.0", ...Array(5).fill(["1.1.0", "1.0.0"]).flat()]);
  expect((await read(release)).outcomes).toEqual({ updated: 0, failed: 1, silent: 0, pending: 0 });
  expect(await thoseOffered([toy])).toEqual([]);
});

test("a toy that was told to go back still counts as updated", async () => {
  const release = await uploadRelease(edge, "recalled", "1.1.0");
  const toy = newToy(edge, { board: "recalled" });
  await bootOn(toy, ["1.0.0", "1.1.0"]);
  await uploadRelease(edge, "recalled", "1.0.0", { force: 1 });
  await bootOn(toy, ["1.1.0", "1.0.0", "1.0.0"]);
  expect((await read(release)).outcomes).toEqual({ updated: 1, failed: 0, silent: 0, pending: 0 });
});

test.each([
  [{ updated: 0, failed: 2, silent: 2 }, 20, false],
  [{ updated: 4, failed: 1, silent: 0 }, 20, false],
  [{ updated: 3, failed: 1, silent: 1 }, 20, true],
  [{ updated: 0, failed: 9, silent: 9 }, 100, false],
])("%j against a threshold of %i pauses: %s", (outcomes, threshold, pauses) => {
  expect(reasonToPause({ ...outcomes, pending: 50 }, threshold) !== undefined).toBe(pauses);
});
