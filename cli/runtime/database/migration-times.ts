import { readMigrationFiles } from "drizzle-orm/migrator";
import { packagePath } from "../../package-root.ts";

/** A migration is known by when it was written. This asks a database for the newest that it has. */
export const NEWEST_MIGRATION = "select coalesce(max(created_at), 0) from __drizzle_migrations";

/** The newest migration that this version of Cheeko ships. */
export function newestOwnMigration(): number {
  const migrations = readMigrationFiles({ migrationsFolder: packagePath("schema", "migrations") });
  return Math.max(...migrations.map(({ folderMillis }) => folderMillis));
}
