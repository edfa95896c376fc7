import { join } from "node:path";
import { AudioCache } from "../../audio/stored/cache.ts";
import { Recordings } from "../../audio/stored/recordings.ts";
import { Transcoder } from "../../audio/stored/transcoder.ts";
import type { Services } from "../../services.ts";
import type { HostSettings } from "../../settings.ts";
import { GeminiSpeech } from "../gemini/speech.ts";
import { ElevenLabs } from "./elevenlabs.ts";
import { Flite } from "./flite.ts";
import { Speech } from "./speech.ts";
import type { Synthesizer } from "./synthesizer.ts";

/** Where the sounds that are not the model's come from. */
export interface SoundSources extends Pick<Services, "speech" | "recordings"> {
  close(): Promise<void>;
}

function paidSynthesizers(settings: HostSettings): Synthesizer[] {
  const elevenLabs =
    settings.ELEVENLABS_API_KEY &&
    new ElevenLabs({
      key: settings.ELEVENLABS_API_KEY,
      baseUrl: settings.ELEVENLABS_BASE_URL,
      model: settings.ELEVENLABS_MODEL,
      voiceId: settings.ELEVENLABS_VOICE_ID,
    });
  const gemini =
    settings.VOICE !== "local" &&
    settings.GOOGLE_API_KEY &&
    new GeminiSpeech({
      key: settings.GOOGLE_API_KEY,
      baseUrl: settings.GEMINI_BASE_URL,
      model: settings.GEMINI_SPEECH_MODEL,
    });
  return [elevenLabs, gemini].flatMap((synthesizer) => synthesizer || []);
}

/** Speech and recordings, which share one cache. No thread starts until one is needed. */
export function openSoundSources(
  settings: HostSettings,
  { folder, clock, log }: Pick<Services, "folder" | "clock" | "log">,
  local?: Synthesizer,
): SoundSources {
  const maxBytes = settings.AUDIO_CACHE_MEGABYTES * 1_000_000;
  const cache = new AudioCache({ folder: join(folder, "audio"), maxBytes, clock, log });
  const transcoder = new Transcoder();
  const flite = new Flite();
  const synthesizers = [...paidSynthesizers(settings), ...(local ? [local] : []), flite];
  return {
    speech: new Speech({ synthesizers, cache, transcoder, clock, log }),
    recordings: new Recordings(cache, transcoder, clock),
    async close(): Promise<void> {
      await flite.close();
      await cache.settled();
      await transcoder.close();
    },
  };
}
