import type { Services } from "../services.ts";
import type { Cue, Link } from "../transport/link.ts";
import { Playback } from "./playback.ts";
import type { ModelFault } from "./voice-model.ts";

/** Why the toy cannot talk. */
export type Trouble = ModelFault | "no-config";

const TEXTS: Record<Trouble, [status: string, message: string]> = {
  "not-configured": ["Setup needed", "I can't talk yet: the server's VOICE is off."],
  loading: [
    "Getting ready",
    "I am still getting my voice ready. Please try again in a few minutes.",
  ],
  "not-loaded": ["Setup needed", "I can't talk yet: the server could not load my voice."],
  "bad-key": ["Setup needed", "I can't talk yet: the server's GOOGLE_API_KEY was refused."],
  "unknown-model": ["Setup needed", "I can't talk yet: the server's GEMINI_MODEL was not found."],
  rejected: ["Voice trouble", "Something went wrong with my voice. Please try again."],
  quota: ["Voice trouble", "My voice has reached its limit. Please try again later."],
  "rate-limited": ["Too fast", "I need a little rest. Please try again in a minute."],
  unavailable: ["Voice trouble", "I can't reach my voice right now. Please try again."],
  silent: ["No answer", "I didn't catch that. Please try again."],
  "no-config": ["Server trouble", "I can't reach my server right now. Please try again."],
};

export function alertCue(trouble: Trouble): Cue & { type: "alert" } {
  const [status, message] = TEXTS[trouble];
  return { type: "alert", status, message, emotion: "sad" };
}

/** Tells a toy that has no conversation. Resolves when the words are over. */
export async function announce(trouble: Trouble, link: Link, services: Services): Promise<void> {
  const { clock, log, speech } = services;
  const playback = new Playback({ link, clock, log, onWords: () => {} });
  link.closed.addEventListener("abort", () => playback.stop(), { once: true });
  link.show(alertCue(trouble));
  await playback.play(speech.of(TEXTS[trouble][1], null));
}
