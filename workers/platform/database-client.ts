import { type Client, createClient } from "@libsql/client/web";
import { reachDatabase } from "./database-faults.ts";
import type { EdgeSettings } from "./settings.ts";

/** Opens no connection. A client serves one request, as workerd shares no I/O between them. */
export function openClient(settings: EdgeSettings, timeoutMs?: number): Client {
  return createClient({
    url: settings.LIBSQL_URL,
    authToken: settings.LIBSQL_AUTH_TOKEN,
    /** The client uses no more of a Response than this. */
    async fetch(request: Request): Promise<{ ok: true; json(): unknown }> {
      const body = await reachDatabase((signal) => fetch(request, { signal }), timeoutMs);
      return { ok: true, json: () => JSON.parse(body) };
    },
  });
}
