import { EventEmitter, once } from "node:events";
import { type FileHandle, open } from "node:fs/promises";
import type { Blocks } from "./frames.ts";

/** Makes the audio that the cache lacks, and stops when the signal aborts. */
export type BlockSource = (signal: AbortSignal) => Blocks;

/** The cache's own file failed. The audio itself may be fine. */
export class DiskFault extends Error {}

export function onDisk<Result>(work: Promise<Result>): Promise<Result> {
  return work.catch((error) => Promise.reject(new DiskFault(`${error}`)));
}

/** One recording being written to a file, which any number of listeners read as it grows. */
export class CacheFill {
  /** Resolves with the size once all is on disk, or with undefined. Never rejects. */
  readonly finished: Promise<number | undefined>;
  readonly #file: Promise<FileHandle>;
  readonly #changes = new EventEmitter().setMaxListeners(0);
  readonly #stop = new AbortController();
  #size = 0;
  #end: { fault?: unknown } | undefined;
  #listeners = 0;

  constructor(path: string, produce: BlockSource) {
    this.#file = onDisk(open(path, "wx+", 0o600));
    this.finished = this.#write(produce);
  }

  /** Whether a new listener would get the whole recording. */
  get joinable(): boolean {
    return !this.#stop.signal.aborted && !this.#end?.fault;
  }

  async *read(offset: number, stepBytes: number, signal: AbortSignal): Blocks {
    this.#listeners += 1;
    try {
      for (let at = offset; at < this.#size || !this.#end; ) {
        if (at < this.#size) {
          const block = Buffer.alloc(Math.min(stepBytes, this.#size - at));
          await onDisk((await this.#file).read(block, 0, block.length, at));
          at += block.length;
          yield block;
        } else {
          await once(this.#changes, "change", { signal });
        }
      }
      if (this.#end?.fault) {
        throw this.#end.fault;
      }
    } finally {
      this.#listeners -= 1;
      if (this.#listeners === 0) {
        // A child who skips through songs must not leave a download behind for each.
        this.#stop.abort();
        void this.finished.then(async () => (await this.#file).close()).catch(() => {});
      }
    }
  }

  async #write(produce: BlockSource): Promise<number | undefined> {
    try {
      const file = await this.#file;
      for await (const block of produce(this.#stop.signal)) {
        this.#stop.signal.throwIfAborted();
        await onDisk(file.appendFile(block));
        this.#size += block.length;
        this.#changes.emit("change");
      }
      this.#conclude({});
      await file.datasync();
      return this.#size;
    } catch (fault) {
      this.#conclude(this.#end ?? { fault });
      return undefined;
    }
  }

  #conclude(end: { fault?: unknown }): void {
    this.#end = end;
    this.#changes.emit("change");
  }
}
