import type { Logger } from "pino";
import type { Clock } from "../platform/clock.ts";
import type { Link } from "../transport/link.ts";
import { Recital } from "./recital.ts";
import type { Transcript } from "./transcript.ts";

export type Act = (recital: Recital) => Promise<unknown>;

export interface FloorParts {
  link: Link;
  clock: Clock;
  log: Logger;
  transcript(): Transcript;
  /** A recital ended by itself. */
  onFree(): void;
}

/** Holds the one recital under way, and writes its words in the transcript. */
export class Floor {
  readonly #parts: FloorParts;
  #recital: Recital | undefined;

  constructor(parts: FloorParts) {
    this.#parts = parts;
  }

  get taken(): boolean {
    return this.#recital !== undefined;
  }

  /** Resolves when the act is over or stopped. Never rejects. */
  async give(act: Act): Promise<void> {
    const { link, clock, log, transcript } = this.#parts;
    this.clear();
    if (link.closed.aborted) {
      return;
    }
    const onWords = (text: string): void => transcript().say(` ${text}`);
    const recital = new Recital({ link, clock, log, onWords });
    const stopped = Promise.withResolvers<void>();
    recital.signal.addEventListener("abort", () => {
      stopped.resolve();
      if (this.#recital === recital) {
        this.clear();
      }
    });
    this.#recital = recital;
    const acting = act(recital).catch((error) => log.error({ err: error }, "A recital failed"));
    await Promise.race([acting, stopped.promise]);
    if (this.#recital === recital) {
      this.#recital = undefined;
      transcript().endExchange(false);
      recital.finish();
      this.#parts.onFree();
    }
  }

  clear(): void {
    const recital = this.#recital;
    if (recital) {
      this.#recital = undefined;
      this.#parts.transcript().endExchange(true);
      recital.stop();
    }
  }
}
