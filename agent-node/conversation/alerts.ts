import type { Services } from "../services.ts";
import type { Cue, Link } from "../transport/link.ts";
import type { Voice } from "../voice/speech/synthesizer.ts";
import type { Dialogue } from "./dialogue.ts";
import type { ModelFault } from "./model-error.ts";
import { Recital } from "./recital.ts";

const QUIET_MS = 30_000;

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

export function alertCue(trouble: Trouble): Cue {
  const [status, message] = TEXTS[trouble];
  return { type: "alert", status, message, emotion: "sad" };
}

/** Tells a toy that has no conversation. Resolves when the words are over. */
export async function announce(trouble: Trouble, link: Link, services: Services): Promise<void> {
  const { clock, log, speech } = services;
  const recital = new Recital({ link, clock, log, onWords: () => {} });
  link.closed.addEventListener("abort", () => recital.stop(), { once: true });
  link.show(alertCue(trouble));
  await recital.play(speech.of(TEXTS[trouble][1], null));
}

/** Each alert chimes, so one is repeated only when the child tries again or some time has passed. */
export class Alerts {
  readonly #link: Link;
  readonly #services: Services;
  readonly #dialogue: Dialogue;
  #last: { trouble: Trouble; at: number } | undefined;

  constructor(link: Link, services: Services, dialogue: Dialogue) {
    this.#link = link;
    this.#services = services;
    this.#dialogue = dialogue;
  }

  /** Returns whether the toy was told. */
  tell(trouble: Trouble, voice: Voice): boolean {
    const at = this.#services.clock.elapsed();
    if (this.#last?.trouble === trouble && at - this.#last.at < QUIET_MS) {
      return false;
    }
    this.#last = { trouble, at };
    this.#link.show(alertCue(trouble));
    // What the toy is already playing is worth more to the child than an apology.
    if (!this.#dialogue.reciting && !this.#dialogue.replies.speaking) {
      const words = this.#services.speech.of(TEXTS[trouble][1], voice);
      void this.#dialogue.recite((recital) => recital.play(words));
    }
    return true;
  }

  rearm(): void {
    this.#last = undefined;
  }
}
