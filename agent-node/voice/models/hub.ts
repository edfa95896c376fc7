import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { open, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";

/** For an answer to begin, and between two pieces of it. */
const PATIENCE_MS = 60_000;
/** Counted since the last byte that arrived. */
const RETRY_DELAYS_MS = [200, 1000, 3000];
const MAX_FILE_BYTES = 64_000_000_000;
const MAX_REDIRECTS = 10;
const REFUSALS = [401, 403, 404, 410, 451];

/** The hub will not serve this model, so another may be tried. */
export class Refusal extends Error {}

/** A file on the hub. `checksum` is its SHA-256, or for a small file its Git object id. */
export interface HubFile {
  url: string;
  size: number;
  checksum: string | undefined;
}

function checksumPath(path: string): string {
  return `${path}.sha256`;
}

/**
 * What a file's SHA-256 was when we wrote it. A file that an operator put there has none, even
 * with the output of `sha256sum` beside it.
 */
export async function recordedChecksum(path: string): Promise<string | undefined> {
  const recorded = await readFile(checksumPath(path), "utf8").catch(() => "");
  return /^[0-9a-f]{64}$/.test(recorded) ? recorded : undefined;
}

/** The checksum goes too, or it would condemn a file that an operator puts in this one's place. */
export async function discard(path: string): Promise<void> {
  await rm(path, { force: true });
  await rm(checksumPath(path), { force: true });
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

/**
 * The hub gives a large file's size and checksum on the redirect to its storage, whose own ETag is
 * something else. A renamed repository, or a mirror, puts other redirects before that one.
 */
export async function describeFile(url: string, signal: AbortSignal): Promise<HubFile> {
  const patience = AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)]);
  const head = (address: string): Promise<Response> =>
    request(address, { method: "HEAD", redirect: "manual", signal: patience });
  let response = await head(url);
  let tag = response.headers.get("x-linked-etag");
  for (let hops = 0; !response.ok && !response.headers.has("x-linked-size"); hops++) {
    const location = response.headers.get("location");
    const next = location && hops < MAX_REDIRECTS && URL.parse(location, response.url);
    if (!next) {
      throw new Error(`${new URL(url).host} redirects to nowhere`);
    }
    response = await head(next.href);
    tag ??= response.headers.get("x-linked-etag");
  }
  const { headers } = response;
  const size = Number(headers.get("x-linked-size") ?? headers.get("content-length"));
  if (!(size > 0 && size <= MAX_FILE_BYTES)) {
    throw new Refusal(`${new URL(url).host} gives no believable size for it`);
  }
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
