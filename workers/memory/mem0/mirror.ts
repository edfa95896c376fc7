import { and, eq, notExists } from "drizzle-orm";
import { children } from "../../../schema/tables/children.ts";
import { mem0Copies } from "../../../schema/tables/memories.ts";
import type { Database } from "../../platform/database.ts";
import { memoriesOf } from "../memories.ts";
import { type Entry, type Mem0Client, Mem0Refusal } from "./client.ts";

/** How long an add that got no answer is given to show up. */
const UNSURE_MS = 30 * 60_000;
const ERASURES_AT_ONCE = 6;

type Row = typeof mem0Copies.$inferSelect;

/** `waiting` is for Mem0 to do what it was asked. `stalled` will not pass in a few seconds. */
type Progress = "matches" | "advanced" | "waiting" | "stalled";

function compare(wanted: string[], held: Entry[]): { missing: string[]; surplus: Entry[] } {
  const missing = new Set(wanted);
  const surplus = held.filter(({ memory }) => !missing.delete(memory));
  return { missing: [...missing], surplus };
}

/**
 * One child's facts at Mem0. Each step compares what Mem0 holds with the record and closes part
 * of the gap, so it is safe to stop anywhere and to repeat.
 */
export class Mem0Mirror {
  readonly #client: Mem0Client;
  readonly #database: Database;
  readonly #childId: number;

  constructor(client: Mem0Client, database: Database, childId: number) {
    this.#client = client;
    this.#database = database;
    this.#childId = childId;
  }

  async step(): Promise<Progress> {
    const [row] = await this.#database
      .select()
      .from(mem0Copies)
      .where(eq(mem0Copies.childId, this.#childId));
    if (!row?.userId) {
      return "matches";
    }
    // An erasure sent now could be overtaken by a pending add, or the other way round.
    if (row.eventId && (await this.#client.isPending(row.eventId))) {
      return "waiting";
    }
    const held = await this.#client.list(row.userId);
    const wanted = (await memoriesOf(this.#database, this.#childId)).map(({ text }) => text);
    const { missing, surplus } = compare(wanted, held);
    if (wanted.length === 0 && held.length > 0) {
      await this.#note({ eventId: await this.#client.eraseAll(row.userId) });
      return "waiting";
    }
    if (surplus.length > 0) {
      await Promise.all(surplus.slice(0, ERASURES_AT_ONCE).map((each) => this.#client.erase(each)));
      return "advanced";
    }
    if (row.unsureUntil > Date.now()) {
      return "stalled";
    }
    return missing.length > 0 ? this.#add(row.userId, missing) : this.#finish(row);
  }

  async #add(userId: string, texts: string[]): Promise<Progress> {
    // Noted first, in case this worker does not live to hear the answer.
    await this.#note({ eventId: null, unsureUntil: Date.now() + UNSURE_MS });
    try {
      await this.#note({ eventId: await this.#client.add(userId, texts), unsureUntil: 0 });
      return "waiting";
    } catch (error) {
      if (error instanceof Mem0Refusal && error.status < 500) {
        await this.#note({ unsureUntil: 0 });
      }
      throw error;
    }
  }

  /** Frees the row, unless the record changed during this step. A deleted child's row goes. */
  async #finish({ childId, changes }: Row): Promise<Progress> {
    const database = this.#database;
    const own = eq(mem0Copies.childId, childId);
    const child = database.select().from(children).where(eq(children.id, childId));
    const [finished] = await database.batch([
      database
        .update(mem0Copies)
        .set({ changes: 0, eventId: null, busyUntil: 0 })
        .where(and(own, eq(mem0Copies.changes, changes))),
      database.delete(mem0Copies).where(and(own, eq(mem0Copies.changes, 0), notExists(child))),
    ]);
    return finished.rowsAffected > 0 ? "matches" : "advanced";
  }

  async #note(fields: Partial<Row>): Promise<void> {
    await this.#database
      .update(mem0Copies)
      .set(fields)
      .where(eq(mem0Copies.childId, this.#childId));
  }
}
