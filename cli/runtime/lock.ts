import { mkdirSync } from "node:fs";
import Database from "libsql";
import { CommandError } from "../command.ts";
import { type DataFolder, Runtime, readJsonFile } from "../data-folder.ts";

/**
 * Creates the folder and takes it for this process; returns what releases it. SQLite's file lock
 * is held by the operating system, so not even kill -9 leaves a stale one.
 */
export function lockFolder(folder: DataFolder): () => void {
  try {
    mkdirSync(folder.root, { recursive: true, mode: 0o700 });
    const lock = new Database(folder.lock);
    lock.exec("pragma journal_mode = off; begin exclusive");
    return () => lock.close();
  } catch (error) {
    const code = error instanceof Error && "code" in error ? error.code : undefined;
    if (code !== "SQLITE_BUSY") {
      throw new CommandError(`Cannot write to the data folder ${folder.root} (${code || error}).`);
    }
    const pid = readJsonFile(folder.runtime, Runtime)?.pid;
    const holder = pid ? `Cheeko (process ${pid})` : "Cheeko";
    throw new CommandError(
      `${holder} is already running on ${folder.root}. Stop it, or use --data.`,
    );
  }
}
