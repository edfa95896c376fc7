import { existsSync, globSync } from "node:fs";
import { basename, join } from "node:path";
import { type DataFolder, readJsonFile, StoredSecrets, writeJsonFile } from "../data-folder.ts";
import { NEWEST_MIGRATION } from "../runtime/database/migration-times.ts";
import { columnOf, snapshot } from "../runtime/database/sqlite-file.ts";
import { SECRET_NAMES } from "../runtime/secrets.ts";
import { captureBlobs } from "./blobs.ts";

const TRIES = 5;
const NAMED_BLOBS = "select file_name from releases union all select path from media";

/** What a backup learned of the data folder while it copied it. */
export interface Captured {
  /** The database's newest migration, or 0 without a database. */
  schema: number;
  /** Blobs that the database names and the store has lost. */
  lostBlobs: string[];
  lackingSecrets: string[];
}

/** Fills `copy` with one consistent state of a data folder that may be in use. */
export function capture(live: DataFolder, copy: DataFolder): Captured {
  // The outbox goes first. An event that moves on meanwhile is then in both copies, and the edge
  // drops the repeat. The other way round it would be in neither.
  for (const name of globSync("*.db", { cwd: live.host })) {
    snapshot(join(live.host, name), join(copy.host, name));
  }
  const lackingSecrets = captureSecrets(live, copy);
  captureBlobs(live, copy);
  if (!existsSync(live.database)) {
    return { schema: 0, lostBlobs: [], lackingSecrets };
  }
  const lostBlobs = captureDatabase(live, copy, TRIES);
  return {
    schema: Number(columnOf(copy.database, NEWEST_MIGRATION)[0]),
    lostBlobs,
    lackingSecrets,
  };
}

/**
 * A blob is stored before its row and deleted after it, so the blobs from before and after a
 * snapshot cover its rows. Only one that came and went in between takes another try.
 */
function captureDatabase(live: DataFolder, copy: DataFolder, triesLeft: number): string[] {
  snapshot(live.database, copy.database);
  const kept = new Set(captureBlobs(live, copy).map(fileName));
  const lost = columnOf(copy.database, NAMED_BLOBS)
    .map(fileName)
    .filter((name) => !kept.has(name));
  return lost.length > 0 && triesLeft > 1 ? captureDatabase(live, copy, triesLeft - 1) : lost;
}

/** A blob's key and its row differ only in the folder before this name. */
function fileName(path: unknown): string {
  return basename(String(path));
}

/** The secrets in force, wherever they were set: without them no toy could connect. */
function captureSecrets(live: DataFolder, copy: DataFolder): string[] {
  const secrets = readJsonFile(live.secrets, StoredSecrets) ?? {};
  for (const name of SECRET_NAMES) {
    const given = process.env[name];
    if (given) {
      secrets[name] = given;
    }
  }
  writeJsonFile(copy.secrets, secrets);
  return SECRET_NAMES.filter((name) => !secrets[name]);
}
