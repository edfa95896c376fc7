import { ModelError } from "../../model/model-error.ts";

/** For a whole request. A child's turn gives up sooner, but work between turns may take this long. */
const TIMEOUT_MS = 60_000;
const MAX_REPLY_BYTES = 16 * 1024 * 1024;

/** An OpenAI-compatible server. `prefix` begins the names of its settings. */
export interface Server {
  prefix: "STT" | "LLM" | "TTS";
  baseUrl: string;
  model: string;
  key: string | undefined;
}

/** A server's own message is left out, since it may quote what was said. */
function refusal({ prefix }: Server, status: number): ModelError {
  const answered = `The server at ${prefix}_BASE_URL answered HTTP ${status}`;
  if (status === 408 || status === 429 || status >= 500) {
    return new ModelError("unavailable", answered);
  }
  const suspects = status === 401 || status === 403 ? "API_KEY" : `BASE_URL and ${prefix}_MODEL`;
  return new ModelError("rejected", `${answered}. Check ${prefix}_${suspects}`, status);
}

export function nonsense({ prefix }: Server): ModelError {
  return new ModelError("rejected", `The server at ${prefix}_BASE_URL answered in an unknown form`);
}

/** Gives the reply's body as it comes. A redirect is refused, as it would carry the key elsewhere. */
export async function* post(
  server: Server,
  path: string,
  body: FormData | object,
  signal: AbortSignal,
): AsyncIterable<Uint8Array> {
  const { prefix, baseUrl, key } = server;
  const isForm = body instanceof FormData;
  const over = new AbortController();
  const timeout = setTimeout(() => over.abort(), TIMEOUT_MS);
  try {
    const response = await fetch(`${baseUrl}${path}`, {
      method: "POST",
      headers: {
        ...(key && { authorization: `Bearer ${key}` }),
        ...(!isForm && { "content-type": "application/json" }),
      },
      body: isForm ? body : JSON.stringify(body),
      redirect: "manual",
      signal: AbortSignal.any([signal, over.signal]),
    });
    if (!response.ok) {
      throw refusal(server, response.status);
    }
    let size = 0;
    for await (const chunk of response.body ?? []) {
      size += chunk.length;
      if (size > MAX_REPLY_BYTES) {
        throw new ModelError("rejected", `The server at ${prefix}_BASE_URL sent too much`);
      }
      yield chunk;
    }
  } catch (error) {
    signal.throwIfAborted();
    const code = ((error as Error).cause as NodeJS.ErrnoException | undefined)?.code ?? "no answer";
    throw error instanceof ModelError
      ? error
      : new ModelError("unavailable", `The server at ${prefix}_BASE_URL failed (${code})`);
  } finally {
    clearTimeout(timeout);
    over.abort();
  }
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
