import { SPEAKING_RATE } from "../../transport/link.ts";
import { post, refusal } from "./post.ts";
import type { Synthesis, Synthesizer, Voice } from "./synthesizer.ts";

interface ElevenLabsAccount {
  key: string;
  baseUrl: string;
  model: string;
  voiceId: string;
}

/** Reads fixed words with ElevenLabs. */
export class ElevenLabs implements Synthesizer {
  readonly name = "elevenlabs";
  readonly patienceMs = 5000;
  readonly #account: ElevenLabsAccount;

  constructor(account: ElevenLabsAccount) {
    this.#account = account;
  }

  identify(): string {
    return `${this.#account.model} ${this.#account.voiceId}`;
  }

  async synthesize(text: string, _voice: Voice, signal: AbortSignal): Promise<Synthesis> {
    const { key, baseUrl, model, voiceId } = this.#account;
    const url = `${baseUrl}/v1/text-to-speech/${voiceId}/stream?output_format=pcm_${SPEAKING_RATE}`;
    const reply = await post(url, { "xi-api-key": key }, { text, model_id: model }, signal);
    if (reply.status !== 200 || !reply.contentType.startsWith("audio/")) {
      throw refusal(reply);
    }
    return { audio: reply.body, rawRate: SPEAKING_RATE };
  }
}
