import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import type { TestProject } from "vitest/node";
import { packagePath } from "../../cli/package-root.ts";

const SOURCES = [
  "agent-node",
  "chip-crypto",
  "cli",
  "console",
  "schema",
  "scripts",
  "simulator",
  "station",
  "template",
  "workers",
  "package.json",
  "tsconfig.json",
];

/**
 * Builds the package once for `spawnCheeko`, since a start from source bundles the worker anew.
 * It builds a copy, because other tests and other runs write to the checkout's dist/.
 */
export default async function buildOnce(project: TestProject): Promise<() => void> {
  const folder = mkdtempSync(join(tmpdir(), "cheeko-build-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  symlinkSync(packagePath("node_modules"), join(folder, "node_modules"), "junction");
  try {
    await buildIn(folder);
  } catch (error) {
    remove();
    throw error;
  }
  project.onTestsRerun(() => buildIn(folder));
  process.env.TEST_BUILD = folder;
  return remove;
}

async function buildIn(folder: string): Promise<void> {
  for (const source of SOURCES) {
    rmSync(join(folder, source), { recursive: true, force: true });
    cpSync(packagePath(source), join(folder, source), { recursive: true });
  }
  for (const script of ["build-worker.ts", "build-package.ts"]) {
    await promisify(execFile)(process.execPath, [join(folder, "scripts", script)]);
  }
}
