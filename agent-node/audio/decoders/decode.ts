import { Readable } from "node:stream";
import { Resampler } from "../resampler.ts";
import { ByteReader, type Samples } from "./decoder.ts";
import { decodeMp3, skipTags } from "./mp3.ts";
import { decodeOggOpus } from "./ogg-opus.ts";
import { decodeWav } from "./wav.ts";

const RAW_STEP_BYTES = 16_384;

/** Goes by a file's bytes, since names and content types are often wrong. */
export async function* decodeFile(bytes: ByteReader): AsyncIterable<Samples> {
  await skipTags(bytes);
  const opening = (await bytes.peek(12)).toString("latin1");
  if (/^(RIFF|RF64).{4}WAVE/s.test(opening)) {
    yield* decodeWav(bytes);
  } else if (opening.startsWith("OggS")) {
    yield* decodeOggOpus(bytes);
  } else if (/^(RIFX|fLaC|FORM|.{4}ftyp|(ï»¿)?\s*<)/s.test(opening)) {
    throw new Error("is not MP3, WAV or Ogg Opus");
  } else {
    // An MP3 has no signature, and may begin with padding or in the middle of a frame.
    yield* decodeMp3(bytes);
  }
}

/** A short file, as PCM at this rate. */
export async function decodeWhole(file: Uint8Array, rate: number): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let resampler: Resampler | undefined;
  for await (const { pcm, sampleRate } of decodeFile(new ByteReader(Readable.from([file])))) {
    resampler ??= new Resampler(sampleRate, rate);
    pieces.push(resampler.write(pcm));
  }
  return Buffer.concat([...pieces, resampler?.flush() ?? Buffer.alloc(0)]);
}

export async function* decodeRaw(bytes: ByteReader, sampleRate: number): AsyncIterable<Samples> {
  while ((await bytes.peek(1)).length > 0) {
    yield { pcm: await bytes.read(RAW_STEP_BYTES), sampleRate };
  }
}
