import { parseArgs } from "node:util";
import { startHost } from "../../agent-node/main.ts";
import { HostSettings } from "../../agent-node/settings.ts";
import { readSettings } from "../../schema/values/settings.ts";
import { DataFolder } from "../data-folder.ts";
import { lockFolder } from "../runtime/lock.ts";
import { stopSignal } from "../runtime/stop-signal.ts";
import { reloadSecretsOnHangUp } from "./reload.ts";
import { explainFailure } from "./start-failure.ts";

export const usage = `Usage: cheeko agent [--data DIR]

Runs the host alone, for an edge that runs elsewhere.

  --data DIR    Where the outbox and cached audio are kept (default ./data)

It needs EDGE_URL, WEBHOOK_SECRET and TOY_SECRET, from the environment or ./.env. Real toys also
need LISTEN_ADDRESS and ADVERTISED_ADDRESS. SIGTERM lets conversations finish their turn, and
SIGHUP reads the two secrets from ./.env again. See docs/operations.md.`;

export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: { data: { type: "string" } } });
  const folder = new DataFolder(values.data);
  const settings = readSettings(HostSettings, process.env);
  const unlock = lockFolder(folder);
  const stopRequested = stopSignal(["SIGINT", "SIGTERM"]);

  const host = await startHost(settings, folder.host).catch((error: unknown) => {
    throw explainFailure(error, settings, folder);
  });
  reloadSecretsOnHangUp(host);
  host.log.info(host.ports, "The host is listening");

  if ((await stopRequested) === "SIGTERM") {
    await host.drain();
  }
  await host.close();
  unlock();
  // Idle connections to the edge and to vendors would keep the process for some seconds more.
  process.exit(0);
}
