import { Thread } from "../../platform/thread.ts";
import { FRAME_BYTES, SpeakingEncoder } from "../opus.ts";

/** A run of PCM frames for one encoder to turn into Opus. */
export interface EncodingJob {
  /** Which encoder. Each one remembers the frames that it was given last. */
  slot: number;
  bitrate: number;
  /** Whether those frames are not what the toy will have played before these. */
  fresh: boolean;
  /** Whole frames. */
  pcm: Uint8Array;
}

type Encoded = (result: Uint8Array[] | Error) => void;

/** Runs encoding jobs in the order given: on a thread in the host, and on the spot in tests. */
export interface EncoderBackend {
  encode(job: EncodingJob, done: Encoded): void;
}

/** Encodes on a thread of its own, because encoding is over a third of a busy host's work. */
export class EncodingThread implements EncoderBackend {
  readonly #thread = new Thread<EncodingJob, Uint8Array[]>(
    new URL("./encoder-thread.ts", import.meta.url),
  );

  constructor() {
    // Or the first reply would wait for the thread to start.
    this.#thread.start();
  }

  encode(job: EncodingJob, done: Encoded): void {
    this.#thread.ask(job).then(done, done);
  }

  close(): Promise<void> {
    return this.#thread.close();
  }
}

/** Lends encoders. There are never more than were once needed at the same time. */
export class EncoderSlots {
  readonly #freeSlots: number[] = [];
  #slots = 0;

  /** Gives the slot of an encoder, which is the caller's until it is given back. */
  take(): number {
    return this.#freeSlots.pop() ?? this.#slots++;
  }

  giveBack(slot: number): void {
    this.#freeSlots.push(slot);
  }
}

/**
 * Holds the encoders and does the jobs. They are reused, since their native memory is freed only
 * by a collector that cannot see it.
 */
export class EncoderBank {
  readonly #encoders: SpeakingEncoder[] = [];

  encode({ slot, bitrate, fresh, pcm }: EncodingJob): Uint8Array[] {
    const encoder = this.#encoders[slot] ?? new SpeakingEncoder(bitrate);
    this.#encoders[slot] = encoder;
    if (fresh) {
      encoder.reset();
    }
    return Array.from({ length: pcm.length / FRAME_BYTES }, (_, index) =>
      encoder.encode(Buffer.from(pcm.buffer, pcm.byteOffset + index * FRAME_BYTES, FRAME_BYTES)),
    );
  }
}
