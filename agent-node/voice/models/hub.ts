import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { open, rename, rm, stat, writeFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";

/** For an answer to begin, and between two pieces of it. */
const PATIENCE_MS = 60_000;
/** Counted since the last byte that arrived. */
const RETRY_DELAYS_MS = [200, 1000, 3000];
const MAX_FILE_BYTES = 64_000_000_000;
const REFUSALS = [401, 403, 404, 410, 451];

/** The hub will not serve this model, so another may be tried. */
export class Refusal extends Error {}

/** A file on the hub. `checksum` is its SHA-256, or for a small file its Git object id. */
export interface HubFile {
  url: string;
  size: number;
  checksum: string | undefined;
}

/** What a file's SHA-256 was when we wrote it. A file that an operator put there has none. */
export function checksumPath(path: string): string {
  return `${path}.sha256`;
}

export async function digestOf(path: string, algorithm = "sha256", prefix = ""): Promise<string> {
  const hash = createHash(algorithm).update(prefix);
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
    hash.update(chunk);
  }
  return hash.digest("hex");
}

/** Gives a finished file its name, so that a file of that name is always whole. */
export async function publish(draft: string, path: string, sha256: string): Promise<void> {
  await writeFile(checksumPath(path), sha256);
  await rename(draft, path);
}

export function sizeOf(path: string): Promise<number | undefined> {
  return stat(path).then(
    ({ size }) => size,
    () => undefined,
  );
}

async function request(url: string, init: RequestInit): Promise<Response> {
  const { host } = new URL(url);
  const headers = { "accept-encoding": "identity", ...init.headers };
  const response = await fetch(url, { ...init, headers }).catch((error: Error) => {
    const cause = (error.cause as NodeJS.ErrnoException | undefined)?.code ?? "no answer";
    throw new Error(`${host} cannot be reached (${cause})`);
  });
  if (response.status >= 400) {
    await response.body?.cancel();
    const Fault = REFUSALS.includes(response.status) ? Refusal : Error;
    throw new Fault(`${host} answered HTTP ${response.status}`);
  }
  return response;
}

/** The hub gives a large file's size and checksum on the redirect to its storage. */
export async function describeFile(url: string, signal: AbortSignal): Promise<HubFile> {
  const head = async (redirect: "manual" | "follow"): Promise<Response> => {
    const timeout = AbortSignal.timeout(PATIENCE_MS);
    return request(url, { method: "HEAD", redirect, signal: AbortSignal.any([signal, timeout]) });
  };
  const first = await head("manual");
  const linkedSize = first.headers.get("x-linked-size");
  const { headers } = first.ok || linkedSize ? first : await head("follow");
  const size = Number(linkedSize ?? headers.get("content-length"));
  if (!(size > 0 && size <= MAX_FILE_BYTES)) {
    throw new Refusal(`${new URL(url).host} gives no believable size for it`);
  }
  const tag = first.headers.get("x-linked-etag") ?? headers.get("x-linked-etag");
  const checksum = /"([0-9a-f]{64}|[0-9a-f]{40})"/.exec(tag ?? headers.get("etag") ?? "")?.[1];
  return { url, size, checksum };
}

/** Goes on from what an earlier try left. `onProgress` is told how many bytes are on disk. */
export async function download(
  file: HubFile,
  path: string,
  onProgress: (bytes: number) => void,
  signal: AbortSignal,
): Promise<void> {
  const draft = `${path}.part`;
  const resumed = (await sizeOf(draft)) !== undefined;
  await fill(file, draft, onProgress, signal);
  const sha256 = await digestOf(draft);
  const isGitId = file.checksum?.length === 40;
  const found = isGitId ? await digestOf(draft, "sha1", `blob ${file.size}\0`) : sha256;
  if (found === (file.checksum ?? found)) {
    return publish(draft, path, sha256);
  }
  await rm(draft);
  if (!resumed) {
    throw new Error(`${new URL(file.url).pathname} arrived damaged: its checksum is wrong`);
  }
  // The part from before may have been of another version, or spoilt by a power cut.
  return download(file, path, onProgress, signal);
}

async function fill(
  file: HubFile,
  draft: string,
  onProgress: (bytes: number) => void,
  signal: AbortSignal,
): Promise<void> {
  let furthest = 0;
  for (let failures = 0; ; failures++) {
    const had = (await sizeOf(draft)) ?? 0;
    if (had === file.size) {
      return;
    }
    failures = had > furthest ? 0 : failures;
    furthest = Math.max(furthest, had);
    try {
      return await append(file, draft, had < file.size ? had : 0, onProgress, signal);
    } catch (error) {
      const delayMs = RETRY_DELAYS_MS[failures];
      const isDiskFault = error instanceof Error && "syscall" in error;
      if (delayMs === undefined || isDiskFault || error instanceof Refusal) {
        throw error;
      }
      await sleep(delayMs, undefined, { signal });
    }
  }
}

async function append(
  { url, size }: HubFile,
  draft: string,
  from: number,
  onProgress: (bytes: number) => void,
  signal: AbortSignal,
): Promise<void> {
  const over = new AbortController();
  const stall = setTimeout(() => over.abort(), PATIENCE_MS);
  try {
    const headers: Record<string, string> = from > 0 ? { range: `bytes=${from}-` } : {};
    const response = await request(url, {
      headers,
      signal: AbortSignal.any([signal, over.signal]),
    });
    let written = response.status === 206 ? from : 0;
    await using output = await open(draft, written > 0 ? "a" : "w");
    for await (const chunk of untilBroken(response)) {
      stall.refresh();
      written += chunk.length;
      if (written > size) {
        break;
      }
      await output.writeFile(chunk);
      onProgress(written);
    }
    if (written !== size) {
      throw new Error(`the download from ${new URL(url).host} keeps breaking off`);
    }
    await output.sync();
  } finally {
    clearTimeout(stall);
    over.abort();
  }
}

/** A body that breaks off is only a short one. */
async function* untilBroken(response: Response): AsyncIterable<Uint8Array> {
  try {
    yield* response.body ?? [];
  } catch {}
}
