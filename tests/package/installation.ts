import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { readWav } from "../../cli/toy/wav.ts";
import { apiClient } from "../support/api.ts";
import { loudness, toneSequence } from "../support/audio.ts";
import { newToy } from "../support/boot.ts";
import { newFolder } from "../support/stack.ts";

/** A user's shell: the system's Node, and nothing that `npm run` or our own settings add. */
const USERS_ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) =>
      /^(HOME|TMPDIR|NODE_EXTRA_CA_CERTS|\w+_proxy|npm_config_(registry|cache))$/i.test(name),
    ),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
  npm_config_update_notifier: "false",
  // The local voice would download its models.
  VOICE: "off",
};

export async function shell(cwd, program, ...args) {
  return (await promisify(execFile)(program, args, { cwd, env: USERS_ENVIRONMENT })).stdout;
}

/** Installs what `prepare(folder)` names into an empty folder outside the checkout. */
export function useInstallation(prepare) {
  const folder = newFolder();
  beforeAll(async () => {
    const source = await prepare(folder);
    writeFileSync(join(folder, "package.json"), "{}");
    await shell(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source);
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** `closed` waits for every process that shares the output, so for the children as well. */
export async function start(folder, program, ...args) {
  const child = spawn(program, [...args, "start", "--port", "0"], {
    cwd: folder,
    env: USERS_ENVIRONMENT,
  });
  let ended = false;
  const closed = once(child, "close").finally(() => {
    ended = true;
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      output += chunk;
    });
  }
  await expect
    .poll(() => output.includes("Cheeko is ready") || ended, { timeout: 120_000 })
    .toBe(true);
  expect(output).toContain("Cheeko is ready");
  const runtimeFile = join(folder, "data", "runtime.json");
  const { edgeUrl, pid } = JSON.parse(readFileSync(runtimeFile, "utf8"));
  const isRunning = () => existsSync(runtimeFile);
  onTestFinished(async () => {
    if (!ended) {
      process.kill(pid, "SIGTERM");
    }
    await closed;
  });
  return { child, closed, isRunning, anyone: apiClient(edgeUrl) };
}

export function testTheMainJob(folder) {
  test("npx cheeko start boots a toy, looks up a card and speaks it", async () => {
    const cheeko = await start(folder, "npx", "--no", "--", "cheeko");
    expect(Object.keys(await newToy(cheeko).boot())).toContain("mqtt");
    const { data } = await cheeko.anyone.get("/toy/admin/rfid/card/lookup/04C0FFEE000004");
    expect(data.contentType).toBe("animal");

    const tap = ["toy", "--tap", "04C0FFEE000004", "--save", "cuckoo.wav"];
    expect(await shell(folder, "npx", "--no", "--", "cheeko", ...tap)).toMatch(/^Toy .*cuckoo/im);
    const { pcm, sampleRate } = readWav(readFileSync(join(folder, "cuckoo.wav")));
    // The words come from a WebAssembly voice and the call from a stored file, each on a thread.
    expect(loudness(pcm.subarray(0, 2 * sampleRate))).toBeGreaterThan(0.03);
    expect(toneSequence(pcm, sampleRate)).toContain(780);
  });
}
