import { createHash } from "node:crypto";
import { readdir, readFile, stat } from "node:fs/promises";
import { extname, join } from "node:path";
import * as z from "zod";
import type { Shelf } from "../../schema/calls/library.ts";
import {
  LIBRARY_PATH,
  MAX_MEDIA_BYTES,
  MEDIA_PATH,
  UploadedMedia,
} from "../../schema/values/library.ts";
import { type AdminClient, EdgeRefusal } from "../admin-client.ts";
import { CommandError } from "../command.ts";
import { readTags } from "./tags.ts";

/** What lies beside music without being meant as music. Every other file is tried. */
const COMPANION =
  /\.(jpe?g|png|gif|webp|bmp|txt|md|pdf|csv|json|m3u8?|pls|cue|lrc|log|nfo|ini|db)$/i;
const HIDDEN = /^(\.|__MACOSX$)/;

/** The statuses that are about one file. Any other would be the same for the next. */
const FILE_FAULTS = [400, 413];

type Outcome = { added: string } | { present: true } | { refused: string };

export async function addFolder(edge: AdminClient, folder: string, shelf: Shelf): Promise<void> {
  const names = await filesIn(folder);
  if (names.length === 0) {
    throw new CommandError(`There is no audio in ${folder}.`);
  }
  const counts = { added: 0, present: 0, refused: 0 };
  for (const name of names) {
    const outcome = await addFile(edge, join(folder, name), shelf).catch(toOutcome);
    if ("added" in outcome) {
      counts.added++;
      console.log(`Added ${name} as ${JSON.stringify(outcome.added)}`);
    } else if ("refused" in outcome) {
      counts.refused++;
      console.error(`Not added: ${name}: ${outcome.refused}`);
    } else {
      counts.present++;
    }
  }
  console.log(`${counts.added} added, ${counts.present} already there, ${counts.refused} refused`);
  process.exitCode = counts.refused > 0 ? 1 : 0;
}

/** Paths from the folder, in the order of their numbers and names. */
async function filesIn(folder: string, below = ""): Promise<string[]> {
  const path = join(folder, below);
  const entries = await readdir(path, { withFileTypes: true }).catch((error: unknown) => {
    throw new CommandError(`Cannot read ${path} as a folder (${codeOf(error)}).`);
  });
  const names: string[] = [];
  for (const entry of entries.filter(({ name }) => !HIDDEN.test(name))) {
    const name = join(below, entry.name);
    names.push(...(entry.isDirectory() ? await filesIn(folder, name) : [name]));
  }
  const { compare } = new Intl.Collator("en", { numeric: true });
  return names.filter((name) => !COMPANION.test(name)).sort(compare);
}

async function addFile(edge: AdminClient, path: string, shelf: Shelf): Promise<Outcome> {
  const file = await stat(path);
  if (!file.isFile()) {
    return { refused: "It is not a plain file" };
  }
  if (file.size > MAX_MEDIA_BYTES) {
    return { refused: `The file is larger than ${MAX_MEDIA_BYTES / 2 ** 20} MiB` };
  }
  const bytes = await readFile(path);
  const tags = await readTags(bytes, path);
  await edge.call("POST", LIBRARY_PATH, z.unknown(), {
    ...tags,
    kind: shelf.kind,
    language: shelf.language ?? tags.language,
    category: shelf.category ?? tags.category,
    audioUrl: await upload(edge, bytes, path),
  });
  return { added: tags.title };
}

/** A file is named by its hash, so a second run can tell that it need not send it again. */
async function upload(edge: AdminClient, bytes: Uint8Array, path: string): Promise<string> {
  const extension = extname(path).toLowerCase().replace(".opus", ".ogg");
  const likely = MEDIA_PATH + createHash("sha256").update(bytes).digest("hex") + extension;
  const stored = await edge.fetch("HEAD", likely).catch(() => undefined);
  return stored ? likely : (await edge.call("POST", "/toy/admin/media", UploadedMedia, bytes)).path;
}

function toOutcome(error: unknown): Outcome {
  if (error instanceof EdgeRefusal && error.status === 409) {
    return { present: true };
  }
  if (error instanceof EdgeRefusal && FILE_FAULTS.includes(error.status)) {
    return { refused: error.message };
  }
  if (codeOf(error)) {
    return { refused: `It cannot be read (${codeOf(error)})` };
  }
  throw error;
}

function codeOf(error: unknown): string | undefined {
  return z.object({ code: z.string() }).safeParse(error).data?.code;
}
