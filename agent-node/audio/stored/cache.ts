import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { mkdir, open, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { LRUCache } from "lru-cache";
import type { Logger } from "pino";
import type { Clock } from "../../platform/clock.ts";
import { FRAME_MS, monoPacketMs } from "../opus.ts";
import { type BlockSource, CacheFill, DiskFault, onDisk } from "./fill.ts";
import { type Blocks, framesOf, STORED_FRAME_BYTES } from "./frames.ts";

/** About four seconds. */
const STEP_BYTES = 64 * STORED_FRAME_BYTES;
const FINISHED_NAME = /^[0-9a-f]{64}$/;

interface CacheParts {
  folder: string;
  maxBytes: number;
  clock: Clock;
  log: Logger;
}

interface CacheRequest {
  /** All that the audio depends on. */
  key: string[];
  produce: BlockSource;
  offset?: number;
  maxAgeMs?: number;
}

/** Encoded audio on disk, least recently played out first. A file is named only once it is whole. */
export class AudioCache {
  readonly #parts: CacheParts;
  readonly #files: LRUCache<string, { size: number; storedAt: number }>;
  readonly #fills = new Map<string, CacheFill>();
  readonly #keeping = new Map<Promise<void>, string>();

  constructor(parts: CacheParts) {
    this.#parts = parts;
    this.#files = new LRUCache({
      maxSize: parts.maxBytes,
      sizeCalculation: ({ size }) => size,
      noDisposeOnSet: true,
      dispose: (_file, name) => void this.#remove(name),
    });
    try {
      this.#takeStock();
    } catch (error) {
      parts.log.warn({ cause: `${error}` }, "The audio cache cannot be read");
    }
  }

  /** Produces the audio at most once, however many ask, unless the disk fails. */
  async *read(request: CacheRequest, signal: AbortSignal): Blocks {
    const name = createHash("sha256").update(JSON.stringify(request.key)).digest("hex");
    let offset = request.offset ?? 0;
    try {
      for await (const block of this.#fromDisk(name, request, signal)) {
        offset += block.length;
        yield block;
      }
    } catch (error) {
      if (!(error instanceof DiskFault)) {
        throw error;
      }
      this.#parts.log.warn({ cause: error.message }, "Playing without the audio cache");
      this.#files.delete(name);
      await mkdir(this.#parts.folder, { recursive: true, mode: 0o700 }).catch(() => {});
      yield* skip(request.produce(signal), offset);
    }
  }

  /** Resolves when every recording under way has been kept or dropped. */
  async settled(): Promise<void> {
    await Promise.all(this.#keeping.keys());
  }

  async *#fromDisk(name: string, request: CacheRequest, signal: AbortSignal): Blocks {
    const { offset = 0, maxAgeMs = Infinity } = request;
    // A fill that has lost its listeners may be whole, and about to be kept.
    while (this.#fills.get(name)?.joinable === false) {
      await Promise.all([...this.#keeping].map(([kept, each]) => each === name && kept));
    }
    const file = this.#files.get(name);
    if (file && this.#parts.clock.now() - file.storedAt < maxAgeMs) {
      yield* this.#replay(name, offset, file.size);
    } else {
      const fill = this.#fills.get(name) ?? this.#fill(name, request.produce);
      yield* fill.read(offset, STEP_BYTES, signal);
    }
  }

  async *#replay(name: string, offset: number, size: number): Blocks {
    const file = await onDisk(open(this.#path(name)));
    try {
      for (let at = offset; at < size; at += STEP_BYTES) {
        const block = Buffer.alloc(Math.min(STEP_BYTES, size - at));
        await onDisk(file.read(block, 0, block.length, at));
        if (framesOf(block).some((frame) => monoPacketMs(frame) !== FRAME_MS)) {
          throw new DiskFault("A cached file is damaged");
        }
        yield block;
      }
    } finally {
      await file.close();
    }
  }

  #fill(name: string, produce: BlockSource): CacheFill {
    const draft = `${randomUUID()}.part`;
    const fill = new CacheFill(this.#path(draft), produce);
    const kept = this.#keep(fill, draft, name).finally(() => {
      this.#fills.delete(name);
      this.#keeping.delete(kept);
    });
    this.#fills.set(name, fill);
    this.#keeping.set(kept, name);
    return fill;
  }

  async #keep(fill: CacheFill, draft: string, name: string): Promise<void> {
    const size = await fill.finished;
    try {
      if (size && size <= this.#parts.maxBytes) {
        await rename(this.#path(draft), this.#path(name));
        this.#files.set(name, { size, storedAt: this.#parts.clock.now() });
      }
    } catch (error) {
      this.#parts.log.warn({ cause: `${error}` }, "A recording could not be cached");
    }
    await this.#remove(draft);
  }

  #takeStock(): void {
    mkdirSync(this.#parts.folder, { recursive: true, mode: 0o700 });
    const found = readdirSync(this.#parts.folder)
      .map((name) => ({ name, stats: statSync(this.#path(name)) }))
      .sort((left, right) => left.stats.atimeMs - right.stats.atimeMs);
    for (const { name, stats } of found) {
      const { size, mtimeMs: storedAt } = stats;
      const whole = FINISHED_NAME.test(name) && size > 0 && size % STORED_FRAME_BYTES === 0;
      if (whole && size <= this.#parts.maxBytes) {
        this.#files.set(name, { size, storedAt });
      } else if (stats.isFile()) {
        rmSync(this.#path(name));
      }
    }
  }

  /** What cannot be removed now is found again at the next start. */
  #remove(name: string): Promise<void> {
    return rm(this.#path(name), { force: true }).catch(() => {});
  }

  #path(name: string): string {
    return join(this.#parts.folder, name);
  }
}

async function* skip(blocks: Blocks, bytes: number): Blocks {
  let left = bytes;
  for await (const block of blocks) {
    if (block.length > left) {
      yield block.subarray(left);
    }
    left = Math.max(0, left - block.length);
  }
}
