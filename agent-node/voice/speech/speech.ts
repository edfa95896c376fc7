import type { Logger } from "pino";
import type { Passage, Sound } from "../../audio/sound.ts";
import type { AudioCache } from "../../audio/stored/cache.ts";
import { type Blocks, framesOf } from "../../audio/stored/frames.ts";
import type { Transcoder } from "../../audio/stored/transcoder.ts";
import { LONGEST_CAPTION, Sentences } from "../../conversation/sentences.ts";
import type { Clock } from "../../platform/clock.ts";
import type { Synthesizer, Voice } from "./synthesizer.ts";

/** After a service has kept one child waiting, others are spared the wait for this long. */
const REST_MS = 30_000;

interface SpeechParts {
  /** The preferred one first. */
  synthesizers: Synthesizer[];
  cache: AudioCache;
  transcoder: Transcoder;
  clock: Clock;
  log: Logger;
}

/** Whole sentences, as many as fit one caption. The first is heard while the rest are made. */
export function passagesOf(text: string): string[] {
  const sentences = new Sentences();
  const passages: string[] = [];
  for (const sentence of [...sentences.write(text), ...sentences.flush()]) {
    const last = passages.at(-1);
    if (last !== undefined && last.length + sentence.length < LONGEST_CAPTION) {
      passages[passages.length - 1] = `${last} ${sentence}`;
    } else {
      passages.push(sentence);
    }
  }
  return passages.filter((passage) => /[\p{L}\p{N}]/u.test(passage));
}

/** Reads text word for word, with the first synthesizer that works. */
export class Speech {
  readonly #parts: SpeechParts;
  readonly #restsUntil = new Map<Synthesizer, number>();

  constructor(parts: SpeechParts) {
    this.#parts = parts;
  }

  of(text: string, voice: Voice): Sound {
    return (signal) => this.#read(text, voice, signal);
  }

  async *#read(text: string, voice: Voice, signal: AbortSignal): AsyncIterable<Passage> {
    // One that fails is dropped for the rest of the text, so that voices do not alternate.
    const candidates = this.#parts.synthesizers.filter(({ available }) => available !== false);
    let ready: Passage | undefined;
    for (const passage of passagesOf(text)) {
      const next = this.#passage(passage, voice, candidates, signal);
      // The listener may leave before this is awaited.
      next.catch(() => {});
      if (ready) {
        yield ready;
      }
      ready = await next;
    }
    if (ready) {
      yield ready;
    }
  }

  /** A passage is played only once it is whole, so a failure never repeats or drops a word. */
  async #passage(
    text: string,
    voice: Voice,
    candidates: Synthesizer[],
    signal: AbortSignal,
  ): Promise<Passage> {
    for (let synthesizer = candidates[0]; synthesizer; synthesizer = candidates[0]) {
      const key = ["speech", synthesizer.name, synthesizer.identify(voice), text];
      const produce = this.#produce.bind(this, synthesizer, text, voice);
      try {
        const blocks = await Array.fromAsync(this.#parts.cache.read({ key, produce }, signal));
        return { text, frames: blocks.flatMap(framesOf) };
      } catch (error) {
        signal.throwIfAborted();
        const details = { synthesizer: synthesizer.name, cause: `${error}` };
        this.#parts.log.warn(details, "A speech synthesizer failed");
        candidates.shift();
      }
    }
    throw new Error("Every speech synthesizer failed");
  }

  async *#produce(
    synthesizer: Synthesizer,
    text: string,
    voice: Voice,
    signal: AbortSignal,
  ): Blocks {
    const { clock, transcoder } = this.#parts;
    if (clock.elapsed() < (this.#restsUntil.get(synthesizer) ?? 0)) {
      throw new Error("It is resting after a timeout");
    }
    const late = new AbortController();
    const cancel = clock.after(synthesizer.patienceMs, () => {
      this.#restsUntil.set(synthesizer, clock.elapsed() + REST_MS);
      late.abort(new Error("It did not answer in time"));
    });
    const { audio, rawRate } = await synthesizer
      .synthesize(text, voice, AbortSignal.any([signal, late.signal]))
      .finally(cancel);
    yield* transcoder.transcode([audio], rawRate);
  }
}
