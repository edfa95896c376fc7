import { FrameQueue } from "../../audio/framer.ts";
import { FRAME_BYTES, FRAME_MS } from "../../audio/opus.ts";
import type { BridgeContext } from "../context.ts";

/** Encoding keeps only this far ahead of sending, so that little is wasted on a barge-in. */
const FRAMES_AHEAD = 6;
const FRAMES_IN_A_JOB = 16;

interface QueueListener {
  /** The frame that `next` could not give is now encoded. */
  ready(): void;
  failed(error: Error): void;
}

/** Frames that wait for their turn to be sent, and are encoded shortly before it. */
export class SpeechQueue {
  readonly #context: BridgeContext;
  readonly #listener: QueueListener;
  /** A frame passes from here, through the encoder if it is PCM, to `#encoded`. */
  readonly #written = new FrameQueue();
  readonly #encoded: Uint8Array[] = [];
  /** Which encoder is ours, from the first PCM until the queue closes. */
  #slot: number | undefined;
  #beingEncoded = 0;
  /** Whether the toy's last frame will not be the encoder's, which must then start afresh. */
  #fresh = true;
  #awaited = false;

  constructor(context: BridgeContext, listener: QueueListener) {
    this.#context = context;
    this.#listener = listener;
  }

  get queuedMs(): number {
    return (this.#encoded.length + this.#beingEncoded) * FRAME_MS + this.#written.queuedMs;
  }

  get hasFrame(): boolean {
    return this.queuedMs >= FRAME_MS;
  }

  /** Takes the first frame. If that is still being encoded, the listener is told when it is done. */
  next(): Uint8Array | undefined {
    const frame = this.#encoded.shift();
    this.#awaited = !frame;
    this.#encodeAhead();
    return frame;
  }

  write(pcm: Buffer): void {
    this.#written.write(pcm);
    this.#encodeAhead();
  }

  writeOpus(opus: Uint8Array): void {
    this.#written.writeOpus(opus);
    this.#encodeAhead();
  }

  /** Fills the last frame with silence. */
  pad(): void {
    this.#written.pad();
    this.#encodeAhead();
  }

  close(): void {
    this.#written.clear();
    this.#encoded.length = 0;
    this.#beingEncoded = 0;
    if (this.#slot !== undefined) {
      this.#context.encoderSlots.giveBack(this.#slot);
      this.#slot = undefined;
    }
  }

  #encodeAhead(): void {
    while (this.#beingEncoded === 0 && this.#encoded.length < FRAMES_AHEAD) {
      const frames = this.#written.take(FRAMES_IN_A_JOB);
      if (!frames) {
        return;
      }
      if ("opus" in frames) {
        this.#fresh = true;
        this.#encoded.push(frames.opus);
      } else {
        this.#encode(frames.pcm);
      }
    }
  }

  #encode(pcm: Buffer): void {
    const { encoderBackend, encoderSlots, settings } = this.#context;
    this.#slot ??= encoderSlots.take();
    const job = { slot: this.#slot, bitrate: settings.AUDIO_BITRATE, fresh: this.#fresh, pcm };
    this.#fresh = false;
    this.#beingEncoded = pcm.length / FRAME_BYTES;
    encoderBackend.encode(job, (result) => this.#slot !== undefined && this.#accept(result));
  }

  #accept(result: Uint8Array[] | Error): void {
    if (result instanceof Error) {
      this.#listener.failed(result);
      return;
    }
    this.#beingEncoded = 0;
    this.#encoded.push(...result);
    this.#encodeAhead();
    if (this.#awaited) {
      this.#awaited = false;
      this.#listener.ready();
    }
  }
}
