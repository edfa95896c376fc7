import { readWavFormat, WavError, wavSamples } from "../../agent-node/audio/decoders/wav-format.ts";

/** Mono, 16-bit, little-endian. */
interface Sound {
  pcm: Buffer;
  sampleRate: number;
}

/** Reads integer or floating-point PCM, and mixes its channels down to one. */
export function readWav(file: Buffer): Sound {
  const chunks = readChunks(file);
  const format = readWavFormat(chunks.get("fmt "));
  const pcm = wavSamples(chunks.get("data") ?? Buffer.alloc(0), format);
  if (pcm.length === 0) {
    throw new WavError("holds no audio");
  }
  return { pcm, sampleRate: format.sampleRate };
}

/** The first chunk of each name. A length past the end of the file means "to the end". */
function readChunks(file: Buffer): Map<string, Buffer> {
  const nameAt = (offset: number): string => file.toString("latin1", offset, offset + 4);
  if (nameAt(0) === "RIFX") {
    throw new WavError("is a big-endian WAV file; save it as 16-bit PCM WAV");
  }
  if (!["RIFF", "RF64"].includes(nameAt(0)) || nameAt(8) !== "WAVE") {
    throw new WavError("is not a WAV file; convert it to 16-bit PCM WAV");
  }
  // A recorder that writes to a pipe, or is killed, never goes back to fill in the lengths.
  const isFinished = file.readUInt32LE(4) === file.length - 8;
  const chunks = new Map<string, Buffer>();
  for (let start = 20; start <= file.length; ) {
    const name = nameAt(start - 8);
    const stated = file.readUInt32LE(start - 4);
    const end = name === "data" && stated === 0 && !isFinished ? file.length : start + stated;
    chunks.set(name, chunks.get(name) ?? file.subarray(start, end));
    // An odd chunk should be followed by a zero byte, which some writers leave out.
    const padding = stated % 2 === 1 && file[end] === 0 ? 1 : 0;
    start = end + padding + 8;
  }
  return chunks;
}
