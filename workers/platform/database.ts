import type { BatchItem } from "drizzle-orm/batch";
import { drizzle } from "drizzle-orm/libsql/web";
import { openClient } from "./database-client.ts";
import type { EdgeSettings } from "./settings.ts";

/** The product's database, through Drizzle. */
export type Database = ReturnType<typeof drizzle<Record<string, never>>>;
/** A query that has been built but not run, so that it can join a batch. */
export type Statement = BatchItem<"sqlite">;

/** For work that needs longer than `edge.database` allows. */
export function openDatabase(settings: EdgeSettings, timeoutMs: number): Database {
  return drizzle({ client: openClient(settings, timeoutMs) });
}

/** Runs statements in one round trip and one transaction. None at all is no round trip. */
export async function runAll(database: Database, statements: Statement[]): Promise<void> {
  const [first, ...rest] = statements;
  if (first) {
    await database.batch([first, ...rest]);
  }
}
