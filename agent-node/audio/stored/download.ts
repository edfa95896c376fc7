import type { Clock } from "../../platform/clock.ts";

export const MAX_DOWNLOAD_BYTES = 256 * 1024 * 1024;
const STALL_MS = 8000;
const MAX_WAITING_MS = 10 * 60_000;

/** A file's bytes, as fast as they are taken. Only time spent waiting for the server is limited. */
export async function* download(
  url: string,
  clock: Clock,
  signal: AbortSignal,
): AsyncIterable<Uint8Array> {
  if (!/^https?:\/\//i.test(url)) {
    throw new Error("has no http or https address");
  }
  const stop = new AbortController();
  let waitedMs = 0;
  async function patiently<Result>(work: Promise<Result>): Promise<Result> {
    const since = clock.elapsed();
    const limitMs = Math.min(STALL_MS, MAX_WAITING_MS - waitedMs);
    const cancel = clock.after(limitMs, () => stop.abort(new Error("came too slowly")));
    try {
      return await work;
    } finally {
      cancel();
      waitedMs += clock.elapsed() - since;
    }
  }
  try {
    const either = AbortSignal.any([signal, stop.signal]);
    const response = await patiently(fetch(url, { signal: either }).catch(unreachable));
    if (!response.ok || !response.body) {
      throw new Error(`was answered with HTTP ${response.status}`);
    }
    const stated = Number(response.headers.get("content-length"));
    const reader = response.body.getReader();
    for (let size = 0; Math.max(size, stated || 0) <= MAX_DOWNLOAD_BYTES; ) {
      const { done, value } = await patiently(reader.read());
      if (done) {
        return;
      }
      size += value.length;
      yield value;
    }
    throw new Error(`is larger than ${MAX_DOWNLOAD_BYTES / 1024 / 1024} MiB`);
  } finally {
    stop.abort();
  }
}

/** The error of `fetch` may quote the address, which may hold a password. */
function unreachable(error: unknown): never {
  throw error instanceof TypeError ? new Error("could not be reached") : error;
}
