import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { serveDatabase } from "../../cli/runtime/database/hrana-server.ts";
import { DEMO_CARDS } from "../../cli/start/demo/demo-cards.ts";
import { startDatabaseProxy } from "../support/database-proxy.ts";
import { newFolder, runCheeko, startStack, useStack } from "../support/stack.ts";

// These run the source, as `npm start` does. The other files run the build.
vi.stubEnv("TEST_BUILD", undefined);

const LOOKUP = "/toy/admin/rfid/card/lookup";

function answers(url) {
  return fetch(url).then(
    (response) => response.ok,
    () => false,
  );
}

function scratchFolder() {
  const folder = newFolder();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

describe("a first start", () => {
  const stack = useStack();

  test("writes runtime.json once every part answers", async () => {
    const runtime = JSON.parse(readFileSync(join(stack.folder, "runtime.json"), "utf8"));
    expect(Object.keys(runtime)).toEqual(["edgeUrl", "hostUrl", "pid"]);
    expect(await answers(`${runtime.edgeUrl}/toy/health`)).toBe(true);
    expect(await answers(`${runtime.hostUrl}/health`)).toBe(true);
  });

  test("prints the URL for a toy, and keeps its secrets to a private file", () => {
    const path = join(stack.folder, "secrets.json");
    const secrets = Object.values(JSON.parse(readFileSync(path, "utf8")));
    expect(stack.output()).toContain(`${stack.edgeUrl}/toy/ota/`);
    expect(secrets.map((secret) => stack.output().includes(secret))).toEqual([false, false, false]);
    expect(statSync(path).mode & 0o777).toBe(0o600);
  });

  test.each(DEMO_CARDS)("has the demo card $uid", async ({ uid, pack }) => {
    const { data } = await stack.anyone.get(`${LOOKUP}/${uid}`);
    expect([data.packName, data.contentType]).toEqual([pack.name, pack.contentType]);
  });

  test("refuses a second start on the same folder in one line", async () => {
    expect(await runCheeko(["start", "--data", stack.folder, "--port", "0"])).toEqual({
      code: 1,
      output: `cheeko: Cheeko (process ${stack.pid}) is already running on ${stack.folder}. Stop it, or use --data.\n`,
    });
  });

  test("keeps edits, files and secrets across kill -9, and does not bring back a demo card", async () => {
    const [music, removed] = DEMO_CARDS;
    const { adminToken } = stack;
    const card = await stack.admin.must("GET", `/toy/admin/rfid/card/uid/${removed.uid}`);
    await stack.admin.must("DELETE", "/toy/admin/rfid/card", [card.id]);
    await stack.restart({ signal: "SIGKILL" });

    const { data } = await stack.anyone.get(`${LOOKUP}/${music.uid}`);
    expect(await answers(data.items[0].audioUrl)).toBe(true);
    expect((await stack.anyone.get(`${LOOKUP}/${removed.uid}`)).status).toBe(404);
    expect(stack.adminToken).toBe(adminToken);
  });
});

test.each(["SIGINT", "SIGTERM"])("%s stops every process", async (signal) => {
  const stack = await startStack();
  onTestFinished(() => stack.stop());
  const processes = () =>
    execFileSync("ps", ["-A", "-o", "pid=,ppid=,stat="], { encoding: "utf8" })
      .trim()
      .split("\n")
      .map((line) => line.trim().split(/\s+/))
      .filter(([, , state]) => !state.startsWith("Z"));
  const all = processes();
  const below = (parent) =>
    all.filter(([, ppid]) => ppid === parent).flatMap(([pid]) => [pid, ...below(pid)]);
  const started = below(String(stack.pid));
  expect(started.length).toBeGreaterThanOrEqual(4);

  expect((await stack.end(signal)).code).toBe(0);
  await expect.poll(() => processes().filter(([pid]) => started.includes(pid))).toEqual([]);
  expect(existsSync(join(stack.folder, "runtime.json"))).toBe(false);
});

test("a busy port is named in one line", async () => {
  const squatter = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => squatter.close());
  await once(squatter, "listening");
  const { port } = squatter.address();
  expect(await runCheeko(["start", "--data", scratchFolder(), "--port", String(port)])).toEqual({
    code: 1,
    output: `cheeko: TCP port ${port} is already in use. Choose another with --port.\n`,
  });
});

test("a bad setting in .env is named in one line", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, ".env"), "PAIRING=sometimes\n");
  expect(await runCheeko(["start", "--port", "0"], { cwd })).toEqual({
    code: 1,
    output: 'cheeko: Bad setting PAIRING: Invalid option: expected one of "open"|"code"\n',
  });
});

test("a database that refuses the token is named in one line", async () => {
  const path = join(scratchFolder(), "remote.db");
  const refusing = await serveDatabase({ path, token: "another token", port: 0 });
  onTestFinished(() => refusing.close());
  // Slow enough for the other parts to have come up, and to have had something to say.
  const line = Object.assign(await startDatabaseProxy(refusing.url), { delayMs: 5000 });
  onTestFinished(() => line.close());
  const { host } = new URL(line.url);
  const env = { LIBSQL_URL: line.url };
  expect(await runCheeko(["start", "--data", scratchFolder(), "--port", "0"], { env })).toEqual({
    code: 1,
    output: `cheeko: Cannot prepare the database at ${host}: it refused the token. Check LIBSQL_AUTH_TOKEN.\n`,
  });
});
