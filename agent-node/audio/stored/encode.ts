import { Encoder } from "@evan/opus";
import { SPEAKING_RATE } from "../../transport/link.ts";
import type { Samples } from "../decoders/decoder.ts";
import { Framer } from "../framer.ts";
import { type CodecPool, FRAME_BYTES } from "../opus.ts";
import { Resampler } from "../resampler.ts";
import { type Blocks, STORED_BITRATE } from "./frames.ts";

/** About a second. Between blocks the thread turns to other recordings. */
const BLOCK_FRAMES = 16;

export function createStoringEncoder(): Encoder {
  const encoder = new Encoder({ channels: 1, sample_rate: SPEAKING_RATE, application: "audio" });
  encoder.bitrate = STORED_BITRATE;
  encoder.vbr = false;
  encoder.signal = "music";
  encoder.complexity = 10;
  return encoder;
}

async function* atSpeakingRate(sound: AsyncIterable<Samples>): AsyncIterable<Buffer> {
  let current: { sampleRate: number; resampler: Resampler } | undefined;
  for await (const { pcm, sampleRate } of sound) {
    if (sampleRate !== current?.sampleRate) {
      yield current?.resampler.flush() ?? Buffer.alloc(0);
      current = { sampleRate, resampler: new Resampler(sampleRate, SPEAKING_RATE) };
    }
    yield current.resampler.write(pcm);
  }
  yield current?.resampler.flush() ?? Buffer.alloc(0);
}

export async function* encode(sound: AsyncIterable<Samples>, encoders: CodecPool<Encoder>): Blocks {
  const framer = new Framer(FRAME_BYTES);
  const encoder = encoders.take();
  const nextBlock = (): Buffer => {
    const frames: Uint8Array[] = [];
    while (framer.hasFrame && frames.length < BLOCK_FRAMES) {
      frames.push(encoder.encode(framer.read()));
    }
    return Buffer.concat(frames);
  };
  try {
    let heard = false;
    for await (const pcm of atSpeakingRate(sound)) {
      heard ||= pcm.length > 0;
      // Decoders reuse their output buffers.
      framer.write(Buffer.from(pcm));
      while (framer.queuedBytes >= BLOCK_FRAMES * FRAME_BYTES) {
        yield nextBlock();
      }
    }
    if (!heard) {
      throw new Error("holds no audio");
    }
    framer.pad();
    if (framer.hasFrame) {
      yield nextBlock();
    }
  } finally {
    encoders.giveBack(encoder);
  }
}
