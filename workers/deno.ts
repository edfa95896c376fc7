import * as z from "zod";
import { CHORE_INTERVAL_MS } from "../schema/values/chores.ts";
import { readSettings, wholeNumber } from "../schema/values/settings.ts";
import { createApp, runScheduled } from "./app.ts";
import { DiskBlobs } from "./deno/disk-blobs.ts";
import { forwardedAddress } from "./platform/address.ts";
import { EdgeCore, type Platform } from "./platform/edge-core.ts";
import { EdgeSettings } from "./platform/settings.ts";

const STOP_TIMEOUT_MS = 10_000;

const DenoSettings = EdgeSettings.extend({
  LISTEN_ADDRESS: z.string().default("127.0.0.1"),
  EDGE_PORT: wholeNumber(0, 65_535).default(8002),
  BLOB_FOLDER: z.string().default("data/edge-blobs"),
});

async function serve(settings: z.infer<typeof DenoSettings>): Promise<void> {
  await Deno.mkdir(settings.BLOB_FOLDER, { recursive: true });
  const peers = new WeakMap<Request, string>();
  const platform: Platform = {
    settings,
    blobs: new DiskBlobs(settings.BLOB_FOLDER),
    addressOf: (request) =>
      forwardedAddress(request, settings.ADDRESS_HEADER) || (peers.get(request) ?? "unknown"),
    state: new Map(),
  };
  const deferred = new Set<Promise<unknown>>();
  const newEdge = (): EdgeCore =>
    new EdgeCore(platform, (work) => {
      deferred.add(work);
      work.finally(() => deferred.delete(work));
    });

  const app = createApp();
  const { LISTEN_ADDRESS: hostname, EDGE_PORT: port } = settings;
  const onListen = (bound: { port: number }): void =>
    console.log(`The edge is listening on http://${hostname}:${bound.port}`);
  const server = Deno.serve({ hostname, port, onListen }, (request, { remoteAddr }) => {
    peers.set(request, remoteAddr.hostname);
    return app.fetch(request, newEdge());
  });

  function runChores(): void {
    const edge = newEdge();
    edge.defer("do the chores", runScheduled(edge));
  }
  runChores();
  setInterval(runChores, CHORE_INTERVAL_MS);

  async function stop(): Promise<void> {
    setTimeout(() => Deno.exit(1), STOP_TIMEOUT_MS);
    await server.shutdown();
    await Promise.all(deferred);
    Deno.exit(0);
  }
  Deno.addSignalListener("SIGINT", stop);
  Deno.addSignalListener("SIGTERM", stop);
}

try {
  await serve(readSettings(DenoSettings, Deno.env.toObject()));
} catch (error) {
  const cause = error instanceof Error ? error.message : String(error);
  console.error(`The edge could not start: ${cause}`);
  Deno.exit(1);
}
