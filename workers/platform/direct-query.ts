import { reachDatabase } from "./database-faults.ts";
import type { EdgeSettings } from "./settings.ts";

type Argument = string | number | null;
type Address = Pick<EdgeSettings, "LIBSQL_URL" | "LIBSQL_AUTH_TOKEN">;

/** Where to post a Hrana request, and with which headers. */
export interface PipelineEndpoint {
  url: string;
  headers: Record<string, string>;
}

type Outcome =
  | { type: "ok"; response: { result: { rows: { value?: string }[][] } } }
  | { type: "error"; error: { message: string; code?: string } };

/** Reads the settings as @libsql/client does. */
export function pipelineEndpoint({ LIBSQL_URL, LIBSQL_AUTH_TOKEN }: Address): PipelineEndpoint {
  const { protocol, host, pathname, search } = new URL(LIBSQL_URL);
  const query = new URLSearchParams(search);
  const isPlain = protocol === "libsql:" ? query.get("tls") === "0" : protocol === "http:";
  const token = query.get("authToken") ?? LIBSQL_AUTH_TOKEN;
  return {
    url: new URL("v2/pipeline", `${isPlain ? "http" : "https"}://${host}${pathname}`).href,
    headers: {
      "content-type": "application/json",
      ...(token !== undefined && { authorization: `Bearer ${token}` }),
    },
  };
}

/**
 * A statement that answers with one text at most, posted in Hrana without the client library.
 * Making a client for each request is a large part of what a boot check or a cold lookup costs.
 */
export class DirectQuery {
  readonly #opening: string;

  constructor(sql: string) {
    const text = JSON.stringify(sql.replace(/\s+/g, " "));
    this.#opening = `{"requests":[{"type":"execute","stmt":{"sql":${text},"want_rows":true`;
  }

  async ask(to: PipelineEndpoint, args: Record<string, Argument>): Promise<string | undefined> {
    const named = Object.entries(args).map(([name, value]) => ({ name, value: onTheWire(value) }));
    const body = `${this.#opening},"named_args":${JSON.stringify(named)}}},{"type":"close"}]}`;
    const reply = await reachDatabase((signal) =>
      fetch(to.url, { method: "POST", headers: to.headers, body, signal }),
    );
    const outcome: Outcome = JSON.parse(reply).results[0];
    if (outcome.type === "error") {
      throw Object.assign(new Error(outcome.error.message), { code: outcome.error.code });
    }
    return outcome.response.result.rows[0]?.[0]?.value;
  }
}

function onTheWire(value: Argument): object {
  if (value === null) {
    return { type: "null" };
  }
  return { type: typeof value === "string" ? "text" : "float", value };
}
