import type { Dialect } from "../dialects.ts";
import type { FrameCounts } from "./counts.ts";
import { type AudioParams, packetMs } from "./opus.ts";
import { Reply } from "./reply.ts";

const QUEUE_FRAMES = 40;

/** Plays one reply in real time. It works out what has been played when asked, with no timer. */
export class Speaker {
  readonly reply: Reply;
  readonly #maxFrameMs: number;
  readonly #dialect: Dialect;
  readonly #counts: FrameCounts;
  readonly #queue: Buffer[] = [];
  /** When the frame that is now playing ends. */
  #busyUntil = 0;

  constructor(audio: AudioParams, dialect: Dialect, counts: FrameCounts) {
    this.reply = new Reply(audio.sample_rate);
    this.#maxFrameMs = audio.frame_duration;
    this.#dialect = dialect;
    this.#counts = counts;
  }

  /** How long until all that is queued has been played. */
  get remainingMs(): number {
    const queuedMs = this.#queue.reduce((total, frame) => total + packetMs(frame), 0);
    return Math.max(0, this.#busyUntil + queuedMs - performance.now());
  }

  enqueue(frame: Buffer): void {
    const frameMs = packetMs(frame);
    if (frameMs === 0 || frameMs > this.#maxFrameMs) {
      this.#counts.malformed++;
      return;
    }
    const now = performance.now();
    this.#playUntil(now);
    if (this.#busyUntil < now) {
      this.#counts.underruns += this.reply.firstFrameAt === undefined ? 0 : 1;
      this.#busyUntil = now;
    }
    this.reply.firstFrameAt ??= now;
    this.#queue.push(frame);
    this.#playUntil(now);
    if (this.#queue.length > QUEUE_FRAMES) {
      this.#counts.overflowed++;
      this.#queue.splice(this.#dialect.whenQueueIsFull === "drop-oldest" ? 0 : -1, 1);
    }
  }

  /** Clears the queue. */
  stop(): void {
    this.#playUntil(performance.now());
    this.#counts.cut += this.#queue.splice(0).length;
  }

  #playUntil(now: number): void {
    while (this.#busyUntil <= now) {
      const frame = this.#queue.shift();
      if (!frame) {
        return;
      }
      this.reply.frames.push(frame);
      this.#counts.played++;
      this.#busyUntil += packetMs(frame);
    }
  }
}
