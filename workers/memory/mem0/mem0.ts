import { and, eq, inArray, lt, sql } from "drizzle-orm";
import { mem0Copies } from "../../../schema/tables/memories.ts";
import type { Edge } from "../../platform/edge.ts";
import { logFailure } from "../../platform/log.ts";
import type { Memory } from "../memories.ts";
import type { MemoryService } from "../service.ts";
import { matchWords } from "../word-match.ts";
import type { Mem0Client } from "./client.ts";
import { Mem0Mirror } from "./mirror.ts";

const COPIES_AT_ONCE = 5;
const MAX_COPIES_PER_RUN = 200;
const MAX_STEPS = 25;
/** Work after a reply may go on for 30 s on Cloudflare. No step begins after this long. */
const PATIENCE_MS = 20_000;
/** Longer than that patience and one more step in which every call times out. */
const LEASE_MS = 120_000;
const POLL_DELAYS_MS = [200, 500, 1000, 2000, 4000];

/** Search by meaning, over a copy of each child's facts. */
export class Mem0 implements MemoryService {
  readonly #client: Mem0Client;
  readonly #edge: Edge;

  constructor(client: Mem0Client, edge: Edge) {
    this.#client = client;
    this.#edge = edge;
  }

  /** Mem0 only ranks, since its copy may still hold an erased fact or lack a new one. */
  async search(childId: number, memories: Memory[], query: string): Promise<Memory[]> {
    const texts = await this.#rank(childId, query).catch((error: unknown) => {
      logFailure("Could not search Mem0", error);
      return [];
    });
    const byMeaning = texts.flatMap((text) => memories.filter((memory) => memory.text === text));
    const byWords = matchWords(memories, query);
    return [...new Set([...byWords.slice(0, 1), ...byMeaning, ...byWords])];
  }

  async catchUp(childIds?: number[]): Promise<void> {
    const startedAt = Date.now();
    for (let done = 0; done < MAX_COPIES_PER_RUN; done += COPIES_AT_ONCE) {
      const leased = await this.#lease(startedAt, childIds);
      const reached = await Promise.all(leased.map(({ childId }) => this.#update(childId)));
      if (leased.length < COPIES_AT_ONCE || !reached.includes(true)) {
        return;
      }
    }
  }

  async #rank(childId: number, query: string): Promise<string[]> {
    const [copy] = await this.#edge.database
      .select()
      .from(mem0Copies)
      .where(eq(mem0Copies.childId, childId));
    const entries = copy?.userId ? await this.#client.search(copy.userId, query) : [];
    return entries.map(({ memory }) => memory);
  }

  /** Takes the copies that have waited longest, and gives a new one its `user_id`. */
  #lease(freeAt: number, childIds: number[] | undefined): Promise<{ childId: number }[]> {
    const { database } = this.#edge;
    const { childId, busyUntil, userId } = mem0Copies;
    const behind = database
      .select({ childId })
      .from(mem0Copies)
      .where(and(sql`changes > 0`, lt(busyUntil, freeAt), childIds && inArray(childId, childIds)))
      .orderBy(busyUntil)
      .limit(COPIES_AT_ONCE);
    return database
      .update(mem0Copies)
      .set({
        busyUntil: Date.now() + LEASE_MS,
        userId: sql`coalesce(${userId}, ${`cheeko-${crypto.randomUUID()}-`} || lower(hex(randomblob(8))))`,
      })
      .where(inArray(childId, behind))
      .returning({ childId });
  }

  /** Whether Mem0 answered. */
  async #update(childId: number): Promise<boolean> {
    const { database } = this.#edge;
    const matches = await this.#work(new Mem0Mirror(this.#client, database, childId)).catch(
      (error) => logFailure("Could not update Mem0, and will try again", error),
    );
    if (!matches) {
      await database
        .update(mem0Copies)
        .set({ busyUntil: Date.now() })
        .where(eq(mem0Copies.childId, childId));
    }
    return matches !== undefined;
  }

  /** Whether the copy came to match. */
  async #work(copy: Mem0Mirror): Promise<boolean> {
    const deadline = Date.now() + PATIENCE_MS;
    const delays = [...POLL_DELAYS_MS];
    for (let step = 0; step < MAX_STEPS && Date.now() < deadline; step++) {
      const progress = await copy.step();
      const delay = progress === "waiting" ? delays.shift() : 0;
      if (progress === "matches" || progress === "stalled" || delay === undefined) {
        return progress === "matches";
      }
      await new Promise((resolve) => setTimeout(resolve, delay));
    }
    return false;
  }
}
