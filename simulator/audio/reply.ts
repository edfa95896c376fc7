import { type AudioParams, decodeFrames, packetMs } from "./opus.ts";

/** What the toy played and showed for one `tts start`. */
export class Reply {
  readonly sampleRate: AudioParams["sample_rate"];
  readonly frames: Buffer[] = [];
  readonly captions: string[] = [];
  /** On the clock of `performance.now()`. Undefined when no audio came. */
  firstFrameAt?: number;

  constructor(sampleRate: AudioParams["sample_rate"]) {
    this.sampleRate = sampleRate;
  }

  /** Decoded on demand, so that a benchmark does not pay for it. */
  get pcm(): Buffer {
    return decodeFrames(this.frames, this.sampleRate);
  }

  get durationMs(): number {
    return this.frames.reduce((total, frame) => total + packetMs(frame), 0);
  }

  get text(): string {
    return this.captions.map((caption) => caption.trim()).join(" ");
  }
}
