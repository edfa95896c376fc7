import type { Clock } from "../../platform/clock.ts";
import type { Passage, Sound } from "../sound.ts";
import type { AudioCache } from "./cache.ts";
import { download } from "./download.ts";
import { type Blocks, framesOf, offsetAt } from "./frames.ts";
import type { Transcoder } from "./transcoder.ts";

const HOUR_MS = 3_600_000;
const MAX_HOURS = 4;
/** A file on another server may be replaced under the same address. */
const MAX_AGE_MS = 7 * 24 * HOUR_MS;

/** Songs, stories and sounds by their address: fetched and encoded once, then replayed. */
export class Recordings {
  readonly #cache: AudioCache;
  readonly #transcoder: Transcoder;
  readonly #clock: Clock;

  constructor(cache: AudioCache, transcoder: Transcoder, clock: Clock) {
    this.#cache = cache;
    this.#transcoder = transcoder;
    this.#clock = clock;
  }

  /** `url` must come from the edge, never from the model or a toy. */
  at(url: string, fromMs = 0): Sound {
    return (signal) => this.#play(url, fromMs, signal);
  }

  async *#play(url: string, fromMs: number, signal: AbortSignal): AsyncIterable<Passage> {
    const wanted = {
      key: ["recording", url],
      produce: (stop: AbortSignal): Blocks => this.#encode(url, stop),
      offset: offsetAt(fromMs),
      maxAgeMs: MAX_AGE_MS,
    };
    for await (const block of this.#cache.read(wanted, signal)) {
      yield { frames: framesOf(block) };
    }
  }

  async *#encode(url: string, signal: AbortSignal): Blocks {
    let size = 0;
    for await (const block of this.#transcoder.transcode(download(url, this.#clock, signal))) {
      size += block.length;
      if (size > offsetAt(MAX_HOURS * HOUR_MS)) {
        throw new Error(`is longer than ${MAX_HOURS} hours`);
      }
      yield block;
    }
  }
}
