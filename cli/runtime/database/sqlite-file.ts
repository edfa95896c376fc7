import { mkdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import Database from "libsql";

/** Opens a SQLite file for one job, even while another process is writing to it. */
export function withSqlite<Result>(path: string, job: (file: Database.Database) => Result): Result {
  const file = new Database(path, { timeout: 10_000 });
  try {
    return job(file);
  } finally {
    file.close();
  }
}

/** The first column of each row. */
export function columnOf(path: string, sql: string): unknown[] {
  const rows = withSqlite(path, (file) => file.prepare(sql).raw().all() as unknown[][]);
  return rows.map(([value]) => value);
}

/** One moment of the database, in one file. It holds up no writer. */
export function snapshot(path: string, copy: string): void {
  mkdirSync(dirname(copy), { recursive: true });
  rmSync(copy, { force: true });
  withSqlite(path, (file) => file.exec(`vacuum into ${quoted(copy)}`));
}

export function quoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
