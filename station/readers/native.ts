import { createRequire } from "node:module";
import { CommandError } from "../../cli/command.ts";
import { packagePath } from "../../cli/package-root.ts";
import { reasonOf } from "../reason.ts";

/** These packages need a compiler, so they are installed only where a reader is. */
export function loadNative<Module>(name: string, systemPackages: string): Module {
  try {
    return createRequire(import.meta.url)(name);
  } catch (error) {
    throw new CommandError(
      `This reader needs the package ${name}, which did not load (${reasonOf(error)}).\n` +
        `On Debian or Raspberry Pi OS:\n  sudo apt install ${systemPackages}\n` +
        `  cd ${packagePath()} && npm exec -c "npm install --no-save ${name}"`,
    );
  }
}
