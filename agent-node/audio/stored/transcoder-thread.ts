import { serveThread } from "../../platform/thread.ts";
import { decodeFile, decodeRaw } from "../decoders/decode.ts";
import { ByteReader } from "../decoders/decoder.ts";
import { CodecPool } from "../opus.ts";
import { createStoringEncoder, encode } from "./encode.ts";

/** What the main thread asks of one transcoding job. */
export type TranscodeRequest =
  /** With `rawRate` the input is bare PCM, and without it a file. */
  | { job: number; type: "open"; rawRate: number | undefined }
  /** No chunk means the end of the input. */
  | { job: number; type: "input"; chunk: Uint8Array | undefined }
  | { job: number; type: "more" | "close" };

/** A job's answer: a block of frames, a call for more input, or the end. */
export type TranscodeProgress = Uint8Array | "hungry" | "done";

// The decoders print a line for each damaged packet, which would flood the host's log.
console.error = (): void => {};

const encoders = new CodecPool(createStoringEncoder);
const jobs = new Map<number, Job>();

/** Runs a decoder until it has a block to give or needs more input. */
class Job {
  readonly #blocks: AsyncIterator<Uint8Array>;
  #progress = Promise.withResolvers<TranscodeProgress>();
  #input = Promise.withResolvers<Uint8Array | undefined>();

  constructor(rawRate: number | undefined) {
    const bytes = new ByteReader(this.#chunks());
    const sound = rawRate ? decodeRaw(bytes, rawRate) : decodeFile(bytes);
    this.#blocks = encode(sound, encoders)[Symbol.asyncIterator]();
  }

  more(): Promise<TranscodeProgress> {
    this.#progress = Promise.withResolvers();
    this.#blocks.next().then(
      ({ done, value }) => this.#progress.resolve(done ? "done" : value),
      (error) => this.#progress.reject(error),
    );
    return this.#progress.promise;
  }

  feed(chunk: Uint8Array | undefined): Promise<TranscodeProgress> {
    this.#progress = Promise.withResolvers();
    this.#input.resolve(chunk);
    return this.#progress.promise;
  }

  async close(): Promise<void> {
    this.#input.resolve(undefined);
    await this.#blocks.return?.();
  }

  async *#chunks(): AsyncIterable<Uint8Array> {
    for (;;) {
      this.#input = Promise.withResolvers();
      this.#progress.resolve("hungry");
      const chunk = await this.#input.promise;
      if (!chunk) {
        return;
      }
      yield chunk;
    }
  }
}

serveThread(async (request: TranscodeRequest): Promise<TranscodeProgress> => {
  if (request.type === "open") {
    jobs.set(request.job, new Job(request.rawRate));
  }
  const job = jobs.get(request.job);
  if (!job) {
    throw new Error("was lost when the decoder restarted");
  }
  if (request.type === "close") {
    jobs.delete(request.job);
    await job.close();
    return "done";
  }
  return request.type === "input" ? job.feed(request.chunk) : job.more();
});
