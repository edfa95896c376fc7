import type { Client, InStatement, ResultSet } from "@libsql/client/web";
import { drizzle } from "drizzle-orm/libsql/web";
import type { Database } from "../platform/database.ts";
import { Edge } from "../platform/edge.ts";

/** An edge on which readers that start together share one round trip, and so one failure. */
export class BatchingEdge extends Edge {
  readonly #database: Database;
  #round: { statements: InStatement[]; results: Promise<ResultSet[]> } | undefined;

  constructor(edge: Edge) {
    super(edge);
    // Outside a transaction, Drizzle uses no more of a client than this.
    const client = {
      batch: (statements: InStatement[]) => this.#gather(statements),
      execute: async (statement: InStatement) => (await this.#gather([statement]))[0],
    };
    this.#database = drizzle({ client: client as Client });
  }

  override get database(): Database {
    return this.#database;
  }

  async #gather(statements: InStatement[]): Promise<ResultSet[]> {
    this.#round ??= { statements: [], results: this.#sendSoon() };
    const end = this.#round.statements.push(...statements);
    return (await this.#round.results).slice(end - statements.length, end);
  }

  async #sendSoon(): Promise<ResultSet[]> {
    await new Promise((resolve) => setTimeout(resolve, 0));
    const statements = this.#round?.statements ?? [];
    this.#round = undefined;
    return this.client.batch(statements);
  }
}
