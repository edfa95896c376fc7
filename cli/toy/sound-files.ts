import { createReadStream } from "node:fs";
import { writeFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { WavError } from "../../agent-node/audio/decoders/wav-format.ts";
import { Resampler } from "../../agent-node/audio/resampler.ts";
import { writeWav } from "../../agent-node/audio/write-wav.ts";
import { MICROPHONE_RATE } from "../../simulator/audio/opus.ts";
import type { Reply } from "../../simulator/audio/reply.ts";
import { CommandError } from "../command.ts";
import { readWav } from "./wav.ts";

const MAX_FILE_MIB = 128;
const MAX_SPEECH_SECONDS = 300;

const FILE_FAULTS: Record<string, string> = {
  ENOENT: "no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
};

/** A WAV file as the toy's microphone would hear it. */
export async function readSpeech(path: string): Promise<Buffer> {
  const maxBytes = MAX_FILE_MIB * 1024 * 1024;
  const file = await buffer(createReadStream(path, { end: maxBytes })).catch(failTo("read", path));
  try {
    if (file.length > maxBytes) {
      throw new WavError(`is larger than ${MAX_FILE_MIB} MiB`);
    }
    const { pcm, sampleRate } = readWav(file);
    if (pcm.length / 2 / sampleRate > MAX_SPEECH_SECONDS) {
      throw new WavError(`is longer than ${MAX_SPEECH_SECONDS} s`);
    }
    const resampler = new Resampler(sampleRate, MICROPHONE_RATE);
    return Buffer.concat([resampler.write(pcm), resampler.flush()]);
  } catch (error) {
    throw error instanceof WavError ? new CommandError(`${path} ${error.message}.`) : error;
  }
}

export async function saveReplies(path: string, replies: [Reply, ...Reply[]]): Promise<void> {
  const pcm = Buffer.concat(replies.map((reply) => reply.pcm));
  const file = writeWav({ pcm, sampleRate: replies[0].sampleRate });
  await writeFile(path, file).catch(failTo("write", path));
}

function failTo(verb: string, path: string): (error: NodeJS.ErrnoException) => never {
  return ({ code = "", message }) => {
    throw new CommandError(`Cannot ${verb} ${path}: ${FILE_FAULTS[code] ?? message}.`);
  };
}
