import type { FrameCounts } from "./counts.ts";
import { FRAME_MS, QUIET_FRAMES } from "./opus.ts";

/** From `listen start` to the first frame. */
const WARM_UP_MS = 180;

interface Speech {
  frames: Buffer[];
  next: number;
  done(): void;
}

/** While open, it sends a frame every 60 ms: speech when there is some, else silence. */
export class Microphone {
  readonly #send: (opus: Buffer) => void;
  readonly #counts: FrameCounts;
  #speeches: Speech[] = [];
  #quietFrames = 0;
  #timer?: NodeJS.Timeout;

  constructor(send: (opus: Buffer) => void, counts: FrameCounts) {
    this.#send = send;
    this.#counts = counts;
  }

  get isOpen(): boolean {
    return this.#timer !== undefined;
  }

  open(): void {
    if (!this.isOpen) {
      this.#sendAt(performance.now() + WARM_UP_MS);
    }
  }

  /** Whatever the child had yet to say is lost. */
  close(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    for (const { frames, next, done } of this.#speeches.splice(0)) {
      this.#counts.muted += frames.length - next;
      done();
    }
  }

  /** Resolves when the last frame has been sent, or the microphone has closed. */
  hear(frames: Buffer[]): Promise<void> {
    return new Promise((done) => {
      this.#speeches.push({ frames, next: 0, done });
      if (!this.isOpen) {
        this.close();
      }
    });
  }

  /** Each time follows from the one before, so that a late timer causes no drift. */
  #sendAt(time: number): void {
    this.#timer = setTimeout(
      () => {
        this.#sendAt(time + FRAME_MS);
        const frame = this.#nextSpoken() ?? QUIET_FRAMES[this.#quietFrames++ % QUIET_FRAMES.length];
        if (frame) {
          this.#counts.sent++;
          this.#send(frame);
        }
      },
      Math.max(0, time - performance.now()),
    );
  }

  #nextSpoken(): Buffer | undefined {
    const [speech] = this.#speeches;
    if (!speech) {
      return undefined;
    }
    this.#quietFrames = 0;
    const frame = speech.frames[speech.next++];
    if (speech.next >= speech.frames.length) {
      this.#speeches.shift();
      speech.done();
    }
    return frame;
  }
}
