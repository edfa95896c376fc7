import { samplesOf } from "../../audio/samples.ts";
import { Thread } from "../../platform/thread.ts";
import type { LinkEvent } from "../../transport/link.ts";

/** The model takes 32 ms at a time, after the last 4 ms of the chunk before. */
export const CHUNK = 512;
export const CONTEXT = 64;
const STATE_SIZE = 256;
/** Silero's own advice: voice begins above one chance, and ends below a lower one. */
const BEGINS_ABOVE = 0.5;
const ENDS_BELOW = 0.35;
/** Each takes about half a percent of a core. Any more are left to the built-in detector. */
const MAX_STREAMS = 64;
/** With more events than this waiting for a verdict, the thread is given up on. */
const MAX_WAITING = 1200;

/** Audio for the detector's thread, and the model's memory of what came before. */
export interface SileroRequest {
  samples: Float32Array;
  state: Float32Array;
}

/** The thread's verdicts, and the model's memory afterwards. */
export interface SileroReply {
  /** That each chunk is speech. */
  chances: number[];
  state: Float32Array;
}

type Listener = (event: LinkEvent) => void;

/** Silero VAD, a small neural network that tells speech from other sound, on its own thread. */
export class Silero {
  readonly #thread: Thread<SileroRequest, SileroReply>;
  #streams = 0;

  constructor(modelPath: string) {
    const entry = new URL("./silero-thread.ts", import.meta.url);
    this.#thread = new Thread(entry, { MODEL: modelPath });
  }

  /** Rejects if the model does not run. */
  async judgeSilence(): Promise<void> {
    const samples = new Float32Array(CONTEXT + CHUNK);
    await this.#thread.ask({ samples, state: new Float32Array(STATE_SIZE) });
  }

  /** Passes a link's events on in their order, each piece of audio with its verdict. */
  marking(listener: Listener, closed: AbortSignal): Listener {
    if (this.#streams >= MAX_STREAMS || closed.aborted) {
      return listener;
    }
    this.#streams += 1;
    closed.addEventListener("abort", () => this.#streams--, { once: true });
    const stream = new Stream(this.#thread, listener);
    return (event) => stream.take(event);
  }

  close(): Promise<void> {
    return this.#thread.close();
  }
}

class Stream {
  readonly #thread: Thread<SileroRequest, SileroReply>;
  readonly #listener: Listener;
  readonly #waiting: LinkEvent[] = [];
  /** The context of the next chunk, and what has come of it. */
  #rest = new Float32Array(CONTEXT);
  #state: Float32Array = new Float32Array(STATE_SIZE);
  #voiced = false;
  #failed = false;

  constructor(thread: Thread<SileroRequest, SileroReply>, listener: Listener) {
    this.#thread = thread;
    this.#listener = listener;
  }

  take(event: LinkEvent): void {
    this.#failed ||= this.#waiting.length >= MAX_WAITING;
    if (this.#waiting.push(event) === 1) {
      void this.#drain();
    }
  }

  async #drain(): Promise<void> {
    for (let event = this.#waiting[0]; event; event = this.#waiting[0]) {
      if (event.type === "audio" && !this.#failed) {
        event = { ...event, voiced: await this.#judge(event.pcm) };
      }
      this.#listener(event);
      this.#waiting.shift();
    }
  }

  async #judge(pcm: Buffer): Promise<boolean | undefined> {
    const samples = new Float32Array(this.#rest.length + (pcm.length >> 1));
    samples.set(this.#rest);
    samples.set(samplesOf(pcm), this.#rest.length);
    const chunks = Math.floor((samples.length - CONTEXT) / CHUNK);
    this.#rest = samples.slice(chunks * CHUNK);
    if (chunks === 0) {
      return this.#voiced;
    }
    try {
      const { chances, state } = await this.#thread.ask({ samples, state: this.#state });
      this.#state = state;
      const verdicts = chances.map((chance) => {
        this.#voiced = chance > (this.#voiced ? ENDS_BELOW : BEGINS_ABOVE);
        return this.#voiced;
      });
      return verdicts.includes(true);
    } catch {
      this.#failed = true;
      return undefined;
    }
  }
}
