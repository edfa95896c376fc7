import { packagePath } from "../../cli/package-root.ts";
import { bundleWorker } from "../../cli/runtime/edge/bundle.ts";
import { COMPATIBILITY } from "../../cli/runtime/edge/workerd.ts";
import type { Benchmark, Figure } from "../benchmark.ts";
import { compete, medianLatency } from "./contest.ts";
import { FULL_FLEET, knownMac } from "./fleet.ts";
import { boots } from "./requests.ts";
import {
  BASELINE,
  PRODUCT,
  settingsFor,
  startDatabase,
  startSideBySide,
  type Worker,
  workerOf,
} from "./rig.ts";

const FRESH_ISOLATE = packagePath("bench", "edge", "workers", "fresh-isolate.ts");
const PACE = { turns: 6, requestsInATurn: 1, connections: 1 };

async function alwaysCold(entry: string, settings: Record<string, string>): Promise<Worker> {
  const modules = await bundleWorker(entry);
  const code = {
    ...COMPATIBILITY,
    mainModule: modules[0]?.path,
    modules: Object.fromEntries(modules.map(({ path, contents }) => [path, contents])),
    // A bucket cannot be handed to a loaded worker, and a boot check reads no blob.
    env: { ...settings, BLOBS: {} },
  };
  const worker = await workerOf(FRESH_ISOLATE, { CODE: JSON.stringify(code) });
  return { ...worker, workerLoaders: { LOADER: {} } };
}

export const coldIsolate: Benchmark = {
  name: "cold-isolate",
  about: "The first boot check of a new isolate, with all that it must compile and run",
  rounds: 7,
  async measure(run): Promise<Figure[]> {
    const settings = settingsFor(await startDatabase(run, FULL_FLEET));
    const [product, baseline] = await startSideBySide(
      run,
      await alwaysCold(PRODUCT, settings),
      await alwaysCold(BASELINE, settings),
    );
    const traffic = boots((turn) => knownMac(turn, FULL_FLEET));
    const contest = {
      product: traffic.at(product, traffic.path),
      baseline: { ...traffic.at(baseline, "/upsert"), expected: "application/json" },
    };
    const scores = await compete(run, contest, PACE, medianLatency);
    return [
      {
        work: "Cold isolate, first boot check",
        unit: "ms",
        rounds: scores.product,
        baseline: { name: "bare Hono worker, one call", rounds: scores.baseline },
        target: { of: "ratio", atMost: 3 },
      },
    ];
  },
};
