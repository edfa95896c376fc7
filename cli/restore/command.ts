import {
  createWriteStream,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { parseArgs } from "node:util";
import { removeAtExit } from "../backup/scratch.ts";
import { CommandError, errorCode } from "../command.ts";
import { DataFolder } from "../data-folder.ts";
import { lockFolder } from "../runtime/lock.ts";
import { readArchive } from "./read-archive.ts";

export const usage = `Usage: cheeko restore FILE [--data DIR] [--force]

Checks an archive of "cheeko backup", then unpacks it into a data folder that is not in use.

  --data DIR    The data folder (default ./data)
  --force       Restore into a folder that is not empty. Its data moves to DIR/replaced-*`;

/** What a restore replaces. A log of writes to the old database would ruin the new one. */
const OWN_ENTRY = /^(cheeko\.db(-wal|-shm|-journal)?|blobs|host|secrets\.json|runtime\.json)$/;
const NO_DATA = /^(lock|lost\+found|\.restore-\w+)$/;

export async function run(args: string[]): Promise<void> {
  const options = { data: { type: "string" }, force: { type: "boolean", default: false } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [path, ...others] = positionals;
  const folder = new DataFolder(values.data);
  if (!path || others.length > 0) {
    throw new CommandError("Name one archive: cheeko restore FILE [--data DIR]");
  }
  await restore(path, folder, values.force).catch((error: unknown) => {
    const code = errorCode(error);
    throw code ? new CommandError(`Cannot restore ${path} into ${folder.root} (${code}).`) : error;
  });
}

async function restore(path: string, folder: DataFolder, force: boolean): Promise<void> {
  const { createdAt } = await readArchive(path, (_file, bytes) => discard(bytes));
  // Before the lock, which is a file: a folder that is refused is left just as it was.
  const occupied =
    existsSync(folder.root) && readdirSync(folder.root).some((name) => !NO_DATA.test(name));
  if (occupied && !force) {
    throw new CommandError(
      `${folder.root} is not empty. Use another --data, or stop Cheeko and add --force to set its data aside.`,
    );
  }
  const unlock = lockFolder(folder);

  const unpacked = removeAtExit(mkdtempSync(join(folder.root, ".restore-")));
  await readArchive(path, (file, bytes) => save(join(unpacked, file), bytes));
  setAside(folder);
  move(readdirSync(unpacked), unpacked, folder.root);
  unlock();
  console.log(`Restored the backup of ${createdAt} into ${folder.root}.`);
  if (!existsSync(folder.database)) {
    console.log("It has no database, so LIBSQL_URL must name one.");
  }
}

function discard(bytes: AsyncIterable<Uint8Array>): Promise<void> {
  return pipeline(bytes, new Writable({ write: (_chunk, _encoding, done) => done() }));
}

function save(path: string, bytes: AsyncIterable<Uint8Array>): Promise<void> {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  return pipeline(bytes, createWriteStream(path, { flags: "wx", mode: 0o600, flush: true }));
}

function setAside({ root }: DataFolder): void {
  const names = readdirSync(root).filter((name) => OWN_ENTRY.test(name));
  if (names.length > 0) {
    const aside = mkdtempSync(join(root, "replaced-"));
    move(names, root, aside);
    console.log(`The data that was there is now in ${aside}.`);
  }
}

function move(names: string[], from: string, to: string): void {
  for (const name of names) {
    renameSync(join(from, name), join(to, name));
  }
}
