import { decodeWhole } from "../../agent-node/audio/decoders/decode.ts";
import { SPEAKING_RATE } from "../../agent-node/transport/link.ts";
import type { Talker } from "../../agent-node/voice/cascade/stages.ts";
import { Flite } from "../../agent-node/voice/speech/flite.ts";

export function fliteTalker(): Talker {
  const flite = new Flite();
  return {
    speak: async (text) => decodeWhole((await flite.synthesize(text)).audio, SPEAKING_RATE),
  };
}
