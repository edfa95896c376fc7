import * as z from "zod";

const TIMEOUT_MS = 5000;
/** A recall is of use only while the talk is still on the subject. */
const SEARCH_TIMEOUT_MS = 2000;
/** Mem0's largest page, and twice what a child may have. */
const PAGE_SIZE = 200;

const Entries = z.object({ results: z.array(z.object({ id: z.string(), memory: z.string() })) });
/** One fact as Mem0 holds it. */
export type Entry = z.infer<typeof Entries>["results"][number];

/** Mem0 answered with an HTTP error. */
export class Mem0Refusal extends Error {
  readonly status: number;

  constructor(status: number) {
    super(`Mem0 answered HTTP ${status}${status === 401 ? ". Check MEM0_API_KEY" : ""}`);
    this.status = status;
  }
}

function unlessGone(error: unknown): undefined {
  if (!(error instanceof Mem0Refusal && error.status === 404)) {
    throw error;
  }
}

/** Every call is scoped by `user_id` alone: a shared `agent_id` would mix children. */
export class Mem0Client {
  readonly #baseUrl: string;
  readonly #key: string;

  constructor(baseUrl: string, key: string) {
    this.#baseUrl = baseUrl;
    this.#key = key;
  }

  /** Has each text stored as it is, later. Gives the id of the event that will do so. */
  async add(userId: string, texts: string[]): Promise<string> {
    const messages = texts.map((content) => ({ role: "user", content }));
    const body = { messages, user_id: userId, infer: false };
    const reply = await this.#send("POST", "/v3/memories/add/", body);
    return z.object({ event_id: z.string() }).parse(reply).event_id;
  }

  async isPending(eventId: string): Promise<boolean> {
    const path = `/v1/event/${encodeURIComponent(eventId)}/`;
    const reply = await this.#send("GET", path).catch(unlessGone);
    const event = z.object({ status: z.string() }).optional().parse(reply);
    return event !== undefined && !["SUCCEEDED", "FAILED"].includes(event.status);
  }

  async list(userId: string): Promise<Entry[]> {
    const path = `/v3/memories/?page=1&page_size=${PAGE_SIZE}`;
    return Entries.parse(await this.#send("POST", path, { filters: { user_id: userId } })).results;
  }

  async search(userId: string, query: string): Promise<Entry[]> {
    const body = { query, filters: { user_id: userId } };
    const reply = await this.#send("POST", "/v3/memories/search/", body, SEARCH_TIMEOUT_MS);
    return Entries.parse(reply).results;
  }

  async erase(entry: Entry): Promise<void> {
    await this.#send("DELETE", `/v1/memories/${encodeURIComponent(entry.id)}/`).catch(unlessGone);
  }

  /** Like an add, this is carried out later. */
  async eraseAll(userId: string): Promise<string> {
    const reply = await this.#send("DELETE", `/v1/memories/?user_id=${encodeURIComponent(userId)}`);
    return z.object({ event_id: z.string() }).parse(reply).event_id;
  }

  async #send(
    method: string,
    path: string,
    body?: object,
    timeoutMs = TIMEOUT_MS,
  ): Promise<unknown> {
    const response = await fetch(this.#baseUrl + path, {
      method,
      headers: { authorization: `Token ${this.#key}`, "content-type": "application/json" },
      body: body && JSON.stringify(body),
      signal: AbortSignal.timeout(timeoutMs),
    });
    if (!response.ok) {
      await response.body?.cancel();
      throw new Mem0Refusal(response.status);
    }
    // A parser's error would quote the reply, and so a child's facts, in the log.
    return response.json().catch(() => null);
  }
}
