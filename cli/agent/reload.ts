import * as z from "zod";
import type { Host } from "../../agent-node/main.ts";
import { readSettings, SettingsError, sharedSettings } from "../../schema/values/settings.ts";
import { readEnvFile } from "../env-file.ts";

/** Lets a lone host take new secrets with no restart. A mistake leaves the old ones in force. */
export function reloadSecretsOnHangUp(host: Host): void {
  const atStart = readEnvFile();
  const outsideFile = Object.keys(sharedSettings).find(
    (name) => process.env[name] !== atStart[name],
  );

  function reload(): void {
    if (outsideFile) {
      // The environment would win again at the next start, and undo the change unnoticed.
      throw new SettingsError(`${outsideFile} is set in the environment, so it takes a restart`);
    }
    host.useSecrets(readSettings(z.object(sharedSettings), readEnvFile()));
  }

  process.on("SIGHUP", () => {
    try {
      reload();
      host.log.info("The secrets were read again");
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      host.log.error({ cause }, "The secrets stay as they were");
    }
  });
}
