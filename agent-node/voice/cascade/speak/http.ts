import { decodeWhole } from "../../../audio/decoders/decode.ts";
import { SPEAKING_RATE } from "../../../transport/link.ts";
import { nonsense, postAndRead, type Server } from "../server.ts";
import type { Talker } from "../stages.ts";

/** An error or a proxy's page that came with status 200. No speech begins with such bytes. */
const TEXT = /^[\t\n\r -~]*$/;
const OPENING_BYTES = 32;

/** Some servers give their one format, whatever is asked for. */
async function pcmOf(type: string, bytes: Buffer): Promise<Buffer> {
  const opening = bytes.toString("latin1", 0, OPENING_BYTES);
  // An MP3 need have no signature, so only its type tells it from `pcm`, which has none either.
  if (/^(RIFF|RF64|OggS|ID3|fLaC)/.test(opening) || /^audio\/(mpeg|mp3)/i.test(type)) {
    return decodeWhole(bytes, SPEAKING_RATE);
  }
  if (TEXT.test(opening) || /json|html|event-stream|aac|mp4|webm/i.test(type)) {
    throw new Error("It is not audio that we can play");
  }
  return bytes.subarray(0, bytes.length & ~1);
}

export function serverTalker(server: Server, voice: string): Talker {
  return {
    async speak(input, signal): Promise<Buffer> {
      const request = { model: server.model, voice, input, response_format: "wav" };
      const { type, bytes } = await postAndRead(server, "/audio/speech", request, signal);
      const pcm = await pcmOf(type, bytes).catch(() => undefined);
      if (!pcm?.length) {
        throw nonsense(server);
      }
      return pcm;
    },
  };
}
