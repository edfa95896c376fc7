import { writeWav } from "../../agent-node/audio/write-wav.ts";
import { tone } from "../support/audio.ts";
import type { RestAnswer, RestModel } from "./gemini-rest.ts";

export const GEMINI_SPEECH_PITCH = 1400;

/** The speech models, for `gemini.restModels`. Any text is 600 ms of GEMINI_SPEECH_PITCH. */
export class GeminiSpeechModels implements RestModel {
  readonly names = ["gemini-3.8-flash-lite-tts", "gemini-3.8-flash-tts"];
  readonly requests: { text: string; voice: string }[] = [];
  /** An HTTP status to fail with, or `words` for a reply that has text and no audio. */
  faultFor: (text: string) => number | "words" | undefined = () => undefined;
  /** Whether the audio comes as a WAV file, and not as bare samples. */
  wav = false;

  answer({ contents, generationConfig }): RestAnswer {
    const voice = generationConfig?.speechConfig?.voiceConfig?.prebuiltVoiceConfig?.voiceName;
    if (generationConfig?.responseModalities?.join() !== "AUDIO" || !voice) {
      return { status: 400, message: "The model accepts only the AUDIO modality, with a voice" };
    }
    const { text } = contents[0].parts[0];
    this.requests.push({ text, voice });
    const fault = this.faultFor(text);
    if (fault) {
      return fault === "words" ? { parts: [{ text }] } : { status: fault, message: "Try later." };
    }
    const pcm = tone(GEMINI_SPEECH_PITCH, 600, 24_000);
    const [mimeType, audio] = this.wav
      ? ["audio/wav", writeWav({ pcm, sampleRate: 24_000 })]
      : ["audio/L16;codec=pcm;rate=24000", pcm];
    return { parts: [{ inlineData: { mimeType, data: audio.toString("base64") } }] };
  }
}
