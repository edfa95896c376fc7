import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { entries, type ReadEntry } from "tar";
import { FORMAT, MANIFEST, Manifest, Origin } from "../backup/manifest.ts";
import { CommandError, errorCode } from "../command.ts";
import { newestOwnMigration } from "../runtime/database/migration-times.ts";

/** Enough for some 250,000 files. */
const MAX_MANIFEST_BYTES = 64 * 1024 * 1024;
const NOT_A_BACKUP = "is not a Cheeko backup";

/** Takes one file of the archive, and must read it to its end. */
type FileSink = (path: string, bytes: AsyncIterable<Uint8Array>) => Promise<void>;

class Refusal extends Error {}

/** Reads a whole archive, and rejects unless it holds just the files that its manifest lists. */
export async function readArchive(path: string, sink: FileSink): Promise<Manifest> {
  try {
    // Each size is held to the manifest's, and a new database is nearly all zeros.
    const options = { strict: true, maxDecompressionRatio: Infinity };
    return await readEntries(entries(createReadStream(path), options), sink);
  } catch (error) {
    if (error instanceof Error && "syscall" in error) {
      throw error;
    }
    const cause = errorCode(error) ?? "unreadable";
    const fault =
      error instanceof Refusal ? error.message : `is damaged, cut short or no backup (${cause})`;
    throw new CommandError(`${path} ${fault}. Nothing was changed.`);
  }
}

async function readEntries(
  reader: AsyncIterableIterator<ReadEntry, undefined>,
  sink: FileSink,
): Promise<Manifest> {
  const manifest = await readManifest((await reader.next()).value);
  const awaited = new Map(manifest.files.map((file) => [file.path, file]));
  for await (const entry of reader) {
    const listed = awaited.get(entry.path);
    if (!listed || entry.type !== "File" || entry.size !== listed.size) {
      throw new Refusal(`holds ${JSON.stringify(entry.path)}, which does not belong in it`);
    }
    awaited.delete(entry.path);
    await sink(listed.path, checked(entry, listed.sha256));
  }
  const [lacking] = awaited.keys();
  if (lacking) {
    throw new Refusal(`is cut short: it lacks ${lacking}`);
  }
  return manifest;
}

async function readManifest(entry: ReadEntry | undefined): Promise<Manifest> {
  if (entry?.path !== MANIFEST || entry.size > MAX_MANIFEST_BYTES) {
    throw new Refusal(NOT_A_BACKUP);
  }
  const json: unknown = JSON.parse(await entry.text());
  const origin = Origin.safeParse(json).data;
  if (origin && (origin.format > FORMAT || origin.schema > newestOwnMigration())) {
    throw new Refusal(`is from a newer Cheeko (${origin.version}): update this one first`);
  }
  const manifest = Manifest.safeParse(json).data;
  if (!manifest) {
    throw new Refusal(origin ? "lists files that do not belong in a data folder" : NOT_A_BACKUP);
  }
  return manifest;
}

async function* checked(entry: ReadEntry, sha256: string): AsyncGenerator<Uint8Array> {
  const hash = createHash("sha256");
  for await (const chunk of entry.body) {
    hash.update(chunk);
    yield chunk;
  }
  if (hash.digest("hex") !== sha256) {
    throw new Refusal(`is damaged: ${entry.path} is not as it was written`);
  }
}
