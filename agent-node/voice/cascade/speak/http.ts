import { decodeFile } from "../../../audio/decoders/decode.ts";
import { ByteReader } from "../../../audio/decoders/decoder.ts";
import { Resampler } from "../../../audio/resampler.ts";
import { SPEAKING_RATE } from "../../../link.ts";
import { ModelError } from "../../../model/model-error.ts";
import { nonsense, post, type Server } from "../server.ts";
import type { Talker } from "../stages.ts";

async function pcmOf(bytes: ByteReader): Promise<Buffer> {
  const opening = (await bytes.peek(12)).toString("latin1");
  if (/^(\s*\{\s*"|\s*<[!a-z]{4}|$)/i.test(opening)) {
    throw new Error("It is not audio");
  }
  // Some servers give their one format, whatever is asked for. `pcm` has no header.
  if (!/^(RIFF|OggS|ID3)/.test(opening)) {
    const raw = await bytes.read(Infinity);
    return raw.subarray(0, raw.length & ~1);
  }
  const pieces: Buffer[] = [];
  let resampler: Resampler | undefined;
  for await (const { pcm, sampleRate } of decodeFile(bytes)) {
    resampler ??= new Resampler(sampleRate, SPEAKING_RATE);
    pieces.push(resampler.write(pcm));
  }
  return Buffer.concat([...pieces, resampler?.flush() ?? Buffer.alloc(0)]);
}

export function serverTalker(server: Server, voice: string): Talker {
  return {
    async speak(input, signal): Promise<Buffer> {
      const request = { model: server.model, voice, input, response_format: "wav" };
      try {
        return await pcmOf(new ByteReader(post(server, "/audio/speech", request, signal)));
      } catch (error) {
        signal.throwIfAborted();
        throw error instanceof ModelError ? error : nonsense(server);
      }
    },
  };
}
