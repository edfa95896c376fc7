import { FRAME_BYTES, FRAME_MS, SPEAKING_BYTES_PER_MS } from "./opus.ts";

/** A queue that takes PCM in chunks of any size and gives it back in frames of one size. */
export class Framer {
  readonly #frameBytes: number;
  readonly #chunks: Buffer[] = [];
  #queuedBytes = 0;

  constructor(frameBytes: number) {
    this.#frameBytes = frameBytes;
  }

  get queuedBytes(): number {
    return this.#queuedBytes;
  }

  get hasFrame(): boolean {
    return this.#queuedBytes >= this.#frameBytes;
  }

  /** Keeps the chunk itself, which must not change afterwards. */
  write(chunk: Buffer): void {
    if (chunk.length > 0) {
      this.#chunks.push(chunk);
      this.#queuedBytes += chunk.length;
    }
  }

  /** Fills the last frame with silence. */
  pad(): void {
    const partial = this.#queuedBytes % this.#frameBytes;
    this.write(Buffer.alloc(partial === 0 ? 0 : this.#frameBytes - partial));
  }

  /** The next whole frames, in memory of their own. Call it only while `hasFrame`. */
  read(mostFrames = 1): Buffer {
    const count = Math.min(mostFrames, Math.floor(this.#queuedBytes / this.#frameBytes));
    const frames = Buffer.allocUnsafeSlow(count * this.#frameBytes);
    let filled = 0;
    for (let chunk = this.#chunks[0]; chunk && filled < frames.length; chunk = this.#chunks[0]) {
      const copied = chunk.copy(frames, filled);
      filled += copied;
      if (copied === chunk.length) {
        this.#chunks.shift();
      } else {
        this.#chunks[0] = chunk.subarray(copied);
      }
    }
    this.#queuedBytes -= filled;
    return frames;
  }
}

/** One encoded frame, or one or more whole frames of PCM. */
type Frames = { opus: Uint8Array } | { pcm: Buffer };

/** An utterance's audio in the order written, whether it came as PCM or ready encoded. */
export class FrameQueue {
  readonly #stretches: (Framer | Uint8Array)[] = [];
  /** What is queued, as bytes of PCM. */
  #bytes = 0;

  get queuedMs(): number {
    return this.#bytes / SPEAKING_BYTES_PER_MS;
  }

  write(pcm: Buffer): void {
    const last = this.#stretches.at(-1);
    const framer = last instanceof Framer ? last : new Framer(FRAME_BYTES);
    if (framer !== last && pcm.length > 0) {
      this.#stretches.push(framer);
    }
    framer.write(pcm);
    this.#bytes += pcm.length;
  }

  writeOpus(opus: Uint8Array): void {
    this.pad();
    this.#stretches.push(opus);
    this.#bytes += FRAME_MS * SPEAKING_BYTES_PER_MS;
  }

  /** Fills the last frame with silence. */
  pad(): void {
    const partial = this.#bytes % FRAME_BYTES;
    if (partial > 0) {
      this.write(Buffer.alloc(FRAME_BYTES - partial));
    }
  }

  /** Undefined until there is a whole frame. */
  take(mostFrames = 1): Frames | undefined {
    const first = this.#stretches[0];
    if (!first || this.#bytes < FRAME_BYTES) {
      return undefined;
    }
    const frames = first instanceof Framer ? { pcm: first.read(mostFrames) } : { opus: first };
    this.#bytes -= frames.pcm?.length ?? FRAME_BYTES;
    if (!(first instanceof Framer) || first.queuedBytes === 0) {
      this.#stretches.shift();
    }
    return frames;
  }

  clear(): void {
    this.#stretches.length = 0;
    this.#bytes = 0;
  }
}
