import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { IS_BUILT, packagePath } from "../../package-root.ts";
import type { WorkerModule } from "./bundle.ts";

/** wrangler.toml names the same folder and entry. */
const FOLDER = packagePath("dist", "worker");
const ENTRY = "worker.js";

/** A checkout bundles its source every time, so it never runs a stale build. */
export async function loadWorker(): Promise<WorkerModule[]> {
  if (!IS_BUILT) {
    const { bundleWorker } = await import("./bundle.ts");
    return bundleWorker();
  }
  const paths = [ENTRY, ...readdirSync(FOLDER).filter((path) => path !== ENTRY)];
  return paths.map((path) => ({ path, contents: readFileSync(join(FOLDER, path), "utf8") }));
}

export function saveWorker(modules: WorkerModule[]): void {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  for (const { path, contents } of modules) {
    writeFileSync(join(FOLDER, path), contents);
  }
}
