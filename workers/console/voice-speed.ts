import type { VoiceStatus } from "../../schema/values/voice-status.ts";

/** A child who waits longer than this for an answer starts to ask again. */
const SLOW_MS = 3000;

const SLOW_ADVICE =
  "That is slow for a child. Choose smaller models with STT_MODEL, LLM_MODEL and TTS_MODEL, " +
  "or move the slowest stage to a server with STT_BASE_URL, LLM_BASE_URL or TTS_BASE_URL.";

/** How fast a voice usually is. */
interface VoiceSpeed {
  /** The wait for an answer, after the pause that ends a turn. Null until each stage is timed. */
  answerMs: number | null;
  /** What to do about a slow voice. */
  advice: string | null;
}

export function speedOf({ state, stages }: VoiceStatus): VoiceSpeed {
  const times = stages.flatMap(({ usualMs }) => usualMs ?? []);
  if (state !== "ready" || times.length === 0) {
    return { answerMs: null, advice: null };
  }
  const answerMs = times.reduce((sum, ms) => sum + ms);
  return { answerMs, advice: answerMs > SLOW_MS ? SLOW_ADVICE : null };
}
