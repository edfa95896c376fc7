import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../../cli/package-root.ts";
import { migrateDatabase } from "../../cli/runtime/database/migrate.ts";
import { bundleWorker } from "../../cli/runtime/edge/bundle.ts";
import { describeWorker, runWorkers } from "../../cli/runtime/edge/workerd.ts";
import { choosePorts } from "../../cli/runtime/ports.ts";
import { Supervised } from "../../cli/runtime/supervised.ts";
import type { Run } from "../benchmark.ts";
import { type FleetSize, fillDatabase } from "./fleet.ts";

export interface DatabaseAddress {
  port: number;
  token: string;
}

export type Worker = ReturnType<typeof describeWorker>;

export const PRODUCT = packagePath("workers", "cloudflare.ts");
export const BASELINE = packagePath("bench", "edge", "workers", "baseline.ts");
export const LOOPBACK = "127.0.0.1";

export function temporaryFolder(run: Run): string {
  const folder = mkdtempSync(join(tmpdir(), "cheeko-bench-"));
  run.defer(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A fleet's database, in the process that `cheeko start` would run for it. */
export async function startDatabase(run: Run, size: FleetSize): Promise<DatabaseAddress> {
  const path = join(temporaryFolder(run), "cheeko.db");
  const token = randomBytes(24).toString("hex");
  const wanted = { protocol: "TCP", address: LOOPBACK, port: 0, setBy: "the benchmark" } as const;
  const { port } = await choosePorts({ port: wanted }, 0);
  const database = new Supervised({ name: "database", path, token, port });
  run.defer(() => database.stop());
  await database.start();
  await migrateDatabase(`http://${LOOPBACK}:${port}`, token);
  fillDatabase(path, size);
  return { port, token };
}

/** As under `cheeko start`. No request of a benchmark makes the edge call a host. */
export function settingsFor({ port, token }: DatabaseAddress): Record<string, string> {
  const secret = (): string => `whsec_${randomBytes(24).toString("base64")}`;
  return {
    ADMIN_TOKEN: secret(),
    WEBHOOK_SECRET: secret(),
    TOY_SECRET: secret(),
    PAIRING: "open",
    TIME_ZONE: "Asia/Kolkata",
    NEW_TOYS_PER_HOUR: "10000000",
    LIBSQL_URL: `http://${LOOPBACK}:${port}`,
    LIBSQL_AUTH_TOKEN: token,
    PUBLIC_URL: "https://toys.example.com",
    HOST_URL: `http://${LOOPBACK}:${port}`,
    MQTT_ENDPOINT: "toys.example.com:8883",
    WEBSOCKET_URL: "wss://toys.example.com/voice",
  };
}

/** Any worker is bundled and configured just as the product is. */
export async function workerOf(entry: string, settings: Record<string, string>): Promise<Worker> {
  const modules = await bundleWorker(entry);
  return describeWorker(crypto.randomUUID(), { modules, settings, address: LOOPBACK, port: 0 });
}

/** Runs two workers in one workerd process, and gives their ports. */
export async function startSideBySide(
  run: Run,
  first: Worker,
  second: Worker,
): Promise<[number, number]> {
  const miniflare = runWorkers([first, second], {
    blobFolder: temporaryFolder(run),
    onLog: run.note,
  });
  run.defer(() => miniflare.dispose());
  const portOf = async ({ name }: Worker): Promise<number> =>
    Number((await miniflare.unsafeGetDirectURL(name)).port);
  return [await portOf(first), await portOf(second)];
}
