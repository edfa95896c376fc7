import { Thread } from "../../platform/thread.ts";
import type { EncodingJob } from "./encoder-bank.ts";

export type Encoded = (result: Uint8Array[] | Error) => void;

/** Where jobs are done, in the order given. */
export interface Workshop {
  encode(job: EncodingJob, done: Encoded): void;
}

/** One utterance's encoder, until it is given back. */
export interface LiveEncoder {
  encode(pcm: Uint8Array, fresh: boolean, done: Encoded): void;
  giveBack(): void;
}

/** Encoding is over a third of a busy host's work, so it has a thread, and a core, of its own. */
export class EncodingThread implements Workshop {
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
export class LiveEncoders {
  readonly #workshop: Workshop;
  readonly #bitrate: number;
  readonly #freeSlots: number[] = [];
  #slots = 0;

  constructor(workshop: Workshop, bitrate: number) {
    this.#workshop = workshop;
    this.#bitrate = bitrate;
  }

  take(): LiveEncoder {
    const slot = this.#freeSlots.pop() ?? this.#slots++;
    return {
      encode: (pcm, fresh, done) =>
        this.#workshop.encode({ slot, bitrate: this.#bitrate, fresh, pcm }, done),
      giveBack: () => this.#freeSlots.push(slot),
    };
  }
}
