import { createRequire, findPackageJSON } from "node:module";
import { dirname } from "node:path";
import { reasonOf, StationError } from "../errors.ts";

/** These packages need a compiler, so they are installed only where a reader is. */
export function loadNative<Module>(name: string, systemPackages: string): Module {
  try {
    return createRequire(import.meta.url)(name);
  } catch (error) {
    const cheekoFolder = dirname(findPackageJSON(import.meta.url) ?? ".");
    throw new StationError(
      `This reader needs the package ${name}, which did not load (${reasonOf(error)}).\n` +
        `On Debian or Raspberry Pi OS:\n  sudo apt install ${systemPackages}\n` +
        `  cd ${cheekoFolder} && npm exec -c "npm install --no-save ${name}"`,
    );
  }
}
