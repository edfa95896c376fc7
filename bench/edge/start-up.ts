import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readEnvFile } from "../../cli/env-file.ts";
import { packagePath } from "../../cli/package-root.ts";
import { type Benchmark, type Figure, inRounds, type Run } from "../benchmark.ts";
import { temporaryFolder } from "./rig.ts";

const TIMEOUT_MS = 60_000;
const TARGET = { of: "value", atMost: 5 } as const;

/** Seconds from `npm start` to runtime.json. `folder` holds the data and Node's compile cache. */
async function timeStart(run: Run, folder: string): Promise<number> {
  const data = join(folder, "data");
  const runtime = join(data, "runtime.json");
  // An empty setting counts as unset, and keeps the one in .env from naming an outside service.
  const unset = Object.fromEntries(Object.keys(readEnvFile()).map((name) => [name, ""]));
  const startedAt = performance.now();
  const npm = spawn("npm", ["start", "--no-update-notifier", "--", "--data", data, "--port", "0"], {
    cwd: packagePath(),
    env: { ...unset, VOICE: "off", PATH: process.env.PATH, HOME: process.env.HOME, TMPDIR: folder },
    stdio: ["ignore", "ignore", "inherit"],
  });
  const ended = once(npm, "exit");
  run.defer(() => npm.kill());
  while (!existsSync(runtime)) {
    if (npm.exitCode !== null || performance.now() - startedAt > TIMEOUT_MS) {
      throw new Error("npm start did not become ready");
    }
    await sleep(10);
  }
  const seconds = (performance.now() - startedAt) / 1000;
  process.kill(JSON.parse(readFileSync(runtime, "utf8")).pid, "SIGINT");
  await ended;
  return seconds;
}

export const startUp: Benchmark = {
  name: "start",
  about: "From npm start to ready, on a new data folder and on a used one",
  rounds: 5,
  async measure(run): Promise<Figure[]> {
    const starts = await inRounds(run, async () => {
      const folder = temporaryFolder(run);
      return { first: await timeStart(run, folder), later: await timeStart(run, folder) };
    });
    return (["first", "later"] as const).map((which) => ({
      work: `npm start to ready, ${which} start`,
      unit: "s",
      rounds: starts.map((round) => round[which]),
      target: TARGET,
    }));
  },
};
