import { join } from "node:path";
import { serveDatabase } from "../../cli/runtime/database/hrana-server.ts";
import { startSqld } from "../interop/sqld.ts";

/** An empty database in `folder`: behind our own endpoint, or in the interop run a real sqld. */
export async function startDatabase(folder) {
  if (process.env.TEST_DATABASE === "sqld") {
    return startSqld(folder);
  }
  const token = "test-database-token";
  return { token, ...(await serveDatabase({ path: join(folder, "cheeko.db"), token, port: 0 })) };
}
