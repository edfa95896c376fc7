import { spawnSync } from "node:child_process";
import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { DEMO_UIDS } from "../../schema/values/demo-uids.ts";
import { SoftwareToy } from "../../simulator/software-toy.ts";
import { greet, sing, singBack } from "../e2e/playroom.ts";
import { startGemini } from "../stand-ins/gemini.ts";
import { RFID } from "../support/catalogue.ts";
import { firmwareImage } from "../support/firmware-image.ts";
import { newFolder, startStack } from "../support/stack.ts";
import { pidOf, pidsOf, probed } from "./processes.ts";
import { FULL_SIZE, report, sized } from "./size.ts";
import { expectNothingLostOrDoubled, startTraffic } from "./traffic.ts";

const WRITERS = ["host", "workerd", "database"];
const succeeds = (command, ...args) => spawnSync(command, args).status === 0;

/** A file system of its own, which really runs out of room. Mounting one needs root. */
function smallDisk(folder) {
  if (!succeeds("mount", "-t", "tmpfs", "-o", "size=64m", "tmpfs", folder)) {
    return undefined;
  }
  const ballast = join(folder, "ballast");
  return {
    kind: "tmpfs",
    fill: () => expect(() => appendFileSync(ballast, Buffer.alloc(64 << 20))).toThrow("ENOSPC"),
    free: () => rmSync(ballast),
    remove: () => succeeds("umount", "--lazy", folder),
  };
}

/** Every write to a file fails, though with another error than on a full disk. */
function fileSizeLimit() {
  const limit = (size) => (stack) => {
    for (const name of ["host", "database"]) {
      expect(succeeds("prlimit", `--pid=${pidOf(stack, name)}`, `--fsize=${size}:`)).toBe(true);
    }
  };
  const disk = { kind: "file size limit", fill: limit(0), free: limit("unlimited"), remove() {} };
  return succeeds("prlimit", "--version") ? disk : undefined;
}

test("on a full disk toys play on, writes are refused, and nothing is lost", async ({ skip }) => {
  const folder = newFolder();
  const disk = smallDisk(folder) ?? fileSizeLimit();
  onTestFinished(() => {
    disk?.remove();
    rmSync(folder, { recursive: true, force: true });
  });
  if (!disk) {
    const cause = "THE FULL DISK WAS NOT TESTED: it needs the right to mount a tmpfs, or prlimit";
    expect(FULL_SIZE, cause).toBe(false);
    process.stderr.write(`\n${cause}\n`);
    skip(cause);
  }
  const gemini = await startGemini({ reply: singBack });
  onTestFinished(() => gemini.close());
  const stack = await startStack({ folder, env: { ...gemini.settings, ...probed() } });
  onTestFinished(() => stack.end());
  const room = {
    unbox: () => new SoftwareToy({ edgeUrl: stack.edgeUrl }),
    create: async (path, body) => (await stack.admin.must("POST", path, body)).id,
  };
  const toy = room.unbox();
  onTestFinished(() => toy.powerOff());
  await toy.boot();
  await greet(toy);
  const traffic = startTraffic(room);
  onTestFinished(traffic.stop);
  const question = { title: "Why?", promptText: "Why? ".repeat(1500) };
  const saveQuestion = async () => (await stack.admin.post(`${RFID}/question`, question)).msg;
  const upload = (version) =>
    stack.admin.post("/toy/admin/firmware?board=demo", firmwareImage({ version }));
  const rounds = sized(1, 5);

  for (let round = 1; round <= rounds; round++) {
    await traffic.flowing();
    disk.fill(stack);
    // The journal has room of its own, which the first writes use up.
    await expect.poll(saveQuestion, { interval: 1 }).toBe("The database cannot write to its disk");
    expect((await upload(`2.${round}.0`)).status).toBeGreaterThanOrEqual(500);
    expect((await stack.anyone.get(`${RFID}/card/lookup/${DEMO_UIDS.cuckoo}`)).status).toBe(200);
    await toy.boot();
    await greet(toy);
    expect(await sing(toy, 440)).toEqual([540]);

    disk.free(stack);
    expect([await saveQuestion(), (await upload(`2.${round}.0`)).msg]).toEqual([
      "success",
      "success",
    ]);
  }
  await traffic.flowing();
  await traffic.stop();

  const counts = await expectNothingLostOrDoubled(stack, traffic.tally);
  const sung = "select count(*) as lines from transcript_lines where text = 'I sing 440.'";
  expect(await stack.sql(sung)).toEqual([{ lines: rounds }]);
  expect(WRITERS.map((name) => pidsOf(stack, name).length)).toEqual([1, 1, 1]);
  report(`Full disk (${disk.kind})`, { rounds, ...counts });
});
