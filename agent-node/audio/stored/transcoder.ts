import { Thread } from "../../platform/thread.ts";
import type { Blocks } from "./frames.ts";
import type { TranscodeProgress, TranscodeRequest } from "./transcoder-thread.ts";

/** Turns files and PCM into stored frames, away from the thread that paces the toys. */
export class Transcoder {
  readonly #thread = new Thread<TranscodeRequest, TranscodeProgress>(
    new URL("./transcoder-thread.ts", import.meta.url),
    // The native encoder has one output buffer for the whole process, and the bridge is using it.
    { OPUS_FORCE_WASM: "1" },
  );
  #lastJob = 0;

  /** Reads the input only as fast as the blocks are taken. `rawRate` marks bare 16-bit mono PCM. */
  async *transcode(input: AsyncIterable<Uint8Array> | Uint8Array[], rawRate?: number): Blocks {
    const job = ++this.#lastJob;
    const chunks = (async function* (): AsyncGenerator<Uint8Array, undefined> {
      yield* input;
    })();
    try {
      let progress = await this.#thread.ask({ job, type: "open", rawRate });
      while (progress !== "done") {
        if (progress === "hungry") {
          const { value } = await chunks.next();
          progress = await this.#thread.ask({ job, type: "input", chunk: value });
        } else {
          yield progress;
          progress = await this.#thread.ask({ job, type: "more" });
        }
      }
    } finally {
      this.#thread.ask({ job, type: "close" }).catch(() => {});
      await chunks.return(undefined);
    }
  }

  close(): Promise<void> {
    return this.#thread.close();
  }
}
