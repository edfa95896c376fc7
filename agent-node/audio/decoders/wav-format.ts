import { mixDown } from "./decoder.ts";

export const FORMAT = { pcm: 1, float: 3, extensible: 0xfffe };
const MIN_RATE = 4_000;
const MAX_RATE = 384_000;

const OTHER_FORMATS: Record<number, string> = {
  2: "ADPCM",
  6: "A-law",
  7: "mu-law",
  17: "IMA ADPCM",
  49: "GSM",
  85: "MP3",
};

/** Its message completes a sentence that begins with the file's name. */
export class WavError extends Error {}

/** Gives a sample from -1 to 1. */
type ReadSample = (data: Buffer, offset: number) => number;

const READERS: Record<number, Record<number, ReadSample>> = {
  [FORMAT.pcm]: {
    8: (data, offset) => (data.readUInt8(offset) - 128) / 128,
    16: (data, offset) => data.readInt16LE(offset) / 2 ** 15,
    24: (data, offset) => data.readIntLE(offset, 3) / 2 ** 23,
    32: (data, offset) => data.readInt32LE(offset) / 2 ** 31,
  },
  [FORMAT.float]: {
    32: (data, offset) => data.readFloatLE(offset),
    64: (data, offset) => data.readDoubleLE(offset),
  },
};

/** How a WAV file lays out its samples, as its `fmt ` chunk states. */
export interface WavFormat {
  channels: number;
  sampleRate: number;
  sampleBytes: number;
  readSample: ReadSample;
}

export function readWavFormat(chunk: Buffer | undefined): WavFormat {
  if (!chunk || chunk.length < 16 || chunk.readUInt16LE(2) === 0) {
    throw new WavError("has a damaged WAV header");
  }
  const isExtensible = chunk.readUInt16LE(0) === FORMAT.extensible && chunk.length >= 26;
  const format = chunk.readUInt16LE(isExtensible ? 24 : 0);
  const channels = chunk.readUInt16LE(2);
  const sampleRate = chunk.readUInt32LE(4);
  const bits = chunk.readUInt16LE(14);
  const sampleBytes = Math.ceil(bits / 8);
  const readSample = READERS[format]?.[sampleBytes * 8];
  if (!readSample) {
    const kind = OTHER_FORMATS[format] ?? `${bits}-bit format ${format}`;
    throw new WavError(`holds ${kind} audio; save it as 16-bit PCM WAV`);
  }
  if (chunk.readUInt16LE(12) !== channels * sampleBytes) {
    throw new WavError(`pads its ${bits}-bit samples in an unknown way; save it as 16-bit PCM WAV`);
  }
  if (sampleRate < MIN_RATE || sampleRate > MAX_RATE) {
    throw new WavError(`has a rate of ${sampleRate} Hz, outside ${MIN_RATE} to ${MAX_RATE}`);
  }
  return { channels, sampleRate, sampleBytes, readSample };
}

/** Mono 16-bit PCM from all the whole samples in `data`. */
export function wavSamples(data: Buffer, { channels, sampleBytes, readSample }: WavFormat): Buffer {
  const count = Math.floor(data.length / (channels * sampleBytes));
  return mixDown(count, channels, (index, channel) =>
    readSample(data, (index * channels + channel) * sampleBytes),
  );
}
