import type { Character } from "../../../schema/values/character.ts";

/** The name of a voice of the voice model, or null for its default. */
export type Voice = Character["voice"];

/** Mono 16-bit PCM at `rawRate`, or without it an MP3, WAV or Ogg Opus file. */
export interface Synthesis {
  audio: Uint8Array;
  rawRate?: number;
}

/** A vendor of speech. Its errors hold neither a key nor the text. */
export interface Synthesizer {
  readonly name: string;
  /** How long one passage may take before the next synthesizer is tried. */
  readonly patienceMs: number;
  /** False while it is known not to work, such as before its model has loaded. */
  readonly available?: boolean;
  /** All but the text that decides how this voice sounds here. */
  identify(voice: Voice): string;
  synthesize(text: string, voice: Voice, signal: AbortSignal): Promise<Synthesis>;
}
