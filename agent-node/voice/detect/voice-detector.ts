import type { Sound } from "../../conversation/voice-model.ts";
import { HEARING_RATE } from "../../transport/link.ts";
import { PitchDetector } from "./pitch-detector.ts";

const SHORTEST_VOICE_MS = 100;
const SHORTEST_PAUSE_MS = 180;

/** Finds the stretches of voice in a microphone's audio, and the pauses that end them. */
export class VoiceDetector {
  /** How much voice there has been since the last reset. */
  voicedMs = 0;
  readonly #builtIn = new PitchDetector();
  #stretchMs = 0;
  #quietMs = 0;

  /** `voiced` is the neural detector's verdict. The built-in one judges audio that has none. */
  hear(pcm: Buffer, voiced = this.#builtIn.hear(pcm)): Sound {
    const ms = (pcm.length / 2 / HEARING_RATE) * 1000;
    if (voiced) {
      this.#quietMs = 0;
      this.#stretchMs += ms;
      this.voicedMs += ms;
      return this.#stretchMs >= SHORTEST_VOICE_MS ? "voice" : "quiet";
    }
    this.#quietMs += ms;
    if (this.#quietMs < SHORTEST_PAUSE_MS) {
      return "quiet";
    }
    const wasVoice = this.#stretchMs >= SHORTEST_VOICE_MS;
    if (!wasVoice) {
      this.voicedMs -= this.#stretchMs;
    }
    this.#stretchMs = 0;
    return wasVoice ? "pause" : "quiet";
  }

  /** Forgets the voice so far, but not the room's noise. */
  reset(): void {
    this.voicedMs = 0;
    this.#stretchMs = 0;
  }
}
