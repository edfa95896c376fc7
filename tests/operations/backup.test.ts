import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { OutboxFile } from "../../agent-node/edge/outbox-file.ts";
import { columnOf } from "../../cli/runtime/database/sqlite-file.ts";
import { DEMO_CARDS } from "../../cli/start/demo/demo-cards.ts";
import { greet, sing, usePlayroom } from "../e2e/playroom.ts";
import { firmwareImage } from "../support/firmware-image.ts";
import { runCheeko, startStack } from "../support/stack.ts";
import { scratchFolder } from "./scratch.ts";

// One test starts several processes, which is slow on a busy machine.
vi.setConfig({ testTimeout: 240_000 });

const LOOKUP = "/toy/admin/rfid/card/lookup";
const room = usePlayroom();

const download = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());

async function musicOf(stack) {
  const { items } = await stack.anyone.must("GET", `${LOOKUP}/${DEMO_CARDS[0].uid}`);
  return (await download(items[0].audioUrl)).toString("base64");
}

test("a backup made under writes brings back cards, firmware, audio and a toy's credentials", async () => {
  const toy = await room.bootToy();
  const uids = [await room.questionCard()];
  const music = await musicOf(room.stack);
  const upload = (version) =>
    room.create("/toy/admin/firmware?board=busy", firmwareImage({ version }));
  const releases = [await upload("1.0.1"), await upload("1.0.2")];
  const archive = join(scratchFolder(), "backup.tar.gz");
  let backup = null;
  void runCheeko(["backup", archive, "--data", room.stack.folder]).then((result) => {
    backup = result;
  });
  while (!backup) {
    uids.push(await room.questionCard());
    releases.push(await upload(`1.1.${uids.length}`));
    await room.stack.admin.must("DELETE", "/toy/admin/firmware", [releases.shift()]);
  }
  expect(backup).toEqual({
    code: 0,
    output: expect.stringMatching(/^Wrote .* Keep it private.\n$/),
  });
  expect(statSync(archive).mode & 0o777).toBe(0o600);
  expect(readdirSync(room.stack.folder).filter((name) => name.startsWith("."))).toEqual([]);

  const running = await runCheeko(["restore", archive, "--data", room.stack.folder, "--force"]);
  expect(running).toEqual({ code: 1, output: expect.stringContaining("is already running on") });

  await room.stack.end();
  const folder = scratchFolder();
  expect((await runCheeko(["restore", archive, "--data", folder])).code).toBe(0);
  const restored = await startStack({
    folder,
    env: { ...room.gemini.settings, ...room.stack.ports },
  });
  onTestFinished(() => restored.stop());

  const cards = await restored.sql("select count(*) as count from cards");
  const kept = uids.slice(0, cards[0].count - DEMO_CARDS.length);
  expect(kept.length).toBeGreaterThan(1);
  for (const uid of kept) {
    expect((await restored.anyone.get(`${LOOKUP}/${uid}`)).status).toBe(200);
  }
  const images = await restored.sql("select version, file_name from releases");
  expect(images.length).toBeGreaterThanOrEqual(2);
  for (const { version, file_name } of images) {
    const image = await download(`${restored.edgeUrl}/toy/ota/download/${file_name}`);
    expect(image).toEqual(firmwareImage({ version }));
  }
  expect(await musicOf(restored)).toBe(music);
  expect(restored.adminToken).toBe(room.stack.adminToken);
  await greet(toy);
  expect(await sing(toy, 440)).toEqual([540]);
});

test("a lone host's backup has its outbox and the secrets of its .env, and says what it lacks", async () => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "data", "host"), { recursive: true });
  const outbox = new OutboxFile(join(cwd, "data", "host", "outbox.db"), 0);
  onTestFinished(() => outbox.close());
  outbox.append({ at: 7 });
  writeFileSync(join(cwd, ".env"), "TOY_SECRET=toys\nWEBHOOK_SECRET=hooks\n");

  const { output } = await runCheeko(["backup", "host.tar.gz"], { cwd });
  expect(output.split("\n").slice(1)).toEqual([
    "Not in it: the database at LIBSQL_URL. Back that up with Turso's or sqld's own tools.",
    "Not in it: ADMIN_TOKEN, which is set neither here nor in the data folder.",
    "",
  ]);
  await runCheeko(["restore", "host.tar.gz", "--data", "copy"], { cwd });
  expect(columnOf(join(cwd, "copy", "host", "outbox.db"), "select at from events")).toEqual([7]);
  expect(JSON.parse(readFileSync(join(cwd, "copy", "secrets.json"), "utf8"))).toEqual({
    TOY_SECRET: "toys",
    WEBHOOK_SECRET: "hooks",
  });
});

test.each([
  [["new.tar.gz", "--data", "nowhere"], /nowhere holds nothing of Cheeko's/],
  [["old.tar.gz"], /old.tar.gz already exists/],
  [["no/such/folder.tar.gz"], /Cannot back up .* \(ENOENT\)/],
])("backup %j is refused in one line", async (args, fault) => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "data", "host"), { recursive: true });
  writeFileSync(join(cwd, "old.tar.gz"), "older");
  const { code, output } = await runCheeko(["backup", ...args], { cwd });
  expect([code, output.trim().split("\n")]).toEqual([1, [expect.stringMatching(fault)]]);
  expect(readdirSync(cwd, { recursive: true }).sort()).toEqual([
    "data",
    join("data", "host"),
    "old.tar.gz",
  ]);
});
