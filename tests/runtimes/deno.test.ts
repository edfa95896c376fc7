import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "@libsql/client/web";
import { expect, test } from "vitest";
import { packagePath } from "../../cli/package-root.ts";
import { digestOf } from "../../workers/platform/digest.ts";
import { uploadRelease } from "../support/boot.ts";
import { untilAnswering } from "../support/servers.ts";
import { testWhatToysNeed, useDeployment } from "./deployment.ts";

const DENO = packagePath(
  "node_modules",
  "deno",
  process.platform === "win32" ? "deno.exe" : "deno",
);

function denoRun(folder, settings) {
  const blobs = join(folder, "blobs");
  const allowed = ["env", "net=127.0.0.1", `read=${blobs},dist`, `write=${blobs}`];
  const args = ["run", ...allowed.map((what) => `--allow-${what}`), "workers/deno.ts"];
  const quiet = { DENO_DIR: join(folder, "deno"), DENO_NO_UPDATE_CHECK: "1", NO_COLOR: "1" };
  return [DENO, args, { cwd: packagePath(), env: { ...settings, ...quiet, BLOB_FOLDER: blobs } }];
}

async function sql(settings, statement) {
  const client = createClient({ url: settings.LIBSQL_URL, authToken: settings.LIBSQL_AUTH_TOKEN });
  return (await client.execute(statement)).rows.map((row) => row[0]);
}

const edge = useDeployment(async ({ folder, port, settings }) => {
  await sql(settings, `insert into receipts values ('old', 1), ('new', ${Date.now() + 3_600_000})`);
  await import("../../cli/runtime/edge/write-console.ts");
  const child = spawn(...denoRun(folder, { ...settings, EDGE_PORT: port }));
  const exited = once(child, "exit");
  await untilAnswering(`http://127.0.0.1:${port}/toy/health`, child);
  return {
    stop() {
      child.kill("SIGTERM");
      return exited;
    },
  };
});

testWhatToysNeed(edge);

test("the chores run without a cron trigger", async () => {
  await expect.poll(() => sql(edge.settings, "select id from receipts")).toEqual(["new"]);
});

test("a limit counts the socket's peer, whatever the caller's headers claim", async () => {
  const claims = { "x-forwarded-for": "203.0.113.9", "cf-connecting-ip": "203.0.113.9" };
  await sql(edge.settings, "delete from attempts");
  await edge.anyone.post("/toy/account/login", { email: "a@example.com", password: "x" }, claims);
  expect(await sql(edge.settings, "select key from attempts")).toContain(
    digestOf("login:127.0.0.1"),
  );
});

test("a deleted release leaves no file behind", async () => {
  const files = () => readdirSync(join(edge.folder, "blobs"));
  const before = files();
  const { id } = await uploadRelease(edge, "spare", "1.0.0");
  expect(files()).toHaveLength(before.length + 1);
  await edge.admin.must("DELETE", "/toy/admin/firmware", [id]);
  expect(files()).toEqual(before);
});

test("a missing setting is named, and nothing starts", () => {
  const { status, stderr } = spawnSync(
    ...denoRun(edge.folder, { ...edge.settings, TOY_SECRET: "" }),
  );
  expect([status, String(stderr)]).toEqual([
    1,
    "The edge could not start: Bad setting TOY_SECRET: must be set\n",
  ]);
});

test("SIGTERM ends it cleanly", async () => {
  expect(await edge.stop()).toEqual([0, null]);
});
