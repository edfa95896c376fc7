import { decodeWhole } from "../../agent-node/audio/decoders/decode.ts";
import { FRAME_BYTES } from "../../agent-node/audio/opus.ts";
import { HEARING_RATE, SPEAKING_RATE } from "../../agent-node/transport/link.ts";
import { Flite } from "../../agent-node/voice/speech/flite.ts";
import { encodeSpeech } from "../../simulator/audio/opus.ts";

export const QUESTION =
  "Cheeko, why does the moon follow our car when we drive home from the beach at night, and " +
  "where does it go when I am asleep?";
export const ANSWER =
  "What a good question! The moon is so very far away that it hardly seems to move.";
const STORY = [
  ANSWER,
  "Trees and houses rush past the window, but the moon just watches from the sky.",
  "Once, a shy little fox thought that she could catch it if she jumped high enough.",
  "She tried a big rock, a pile of thick books, and the back of a sleepy zebra.",
  "Then she saw it shining in a puddle, gave it a quick kiss, and went to bed with a wet nose.",
].join(" ");

/** What a child says, as the Opus frames that a toy would send. */
export async function childSpeech(frames: number): Promise<Buffer[]> {
  return encodeSpeech(await fliteSpeech(QUESTION, HEARING_RATE)).slice(0, frames);
}

/** What a model says, as PCM of this many frames. A long one repeats itself. */
export async function modelSpeech(frames: number): Promise<Buffer> {
  return Buffer.alloc(frames * FRAME_BYTES, await fliteSpeech(STORY, SPEAKING_RATE));
}

export function piecesOf(pcm: Buffer, bytes: number): Buffer[] {
  return Array.from({ length: Math.ceil(pcm.length / bytes) }, (_, index) =>
    pcm.subarray(index * bytes, (index + 1) * bytes),
  );
}

/** The text in Flite's voice, which needs no model and is the same in every run. */
export async function fliteSpeech(text: string, rate = HEARING_RATE): Promise<Buffer> {
  const flite = new Flite();
  try {
    return await decodeWhole((await flite.synthesize(text)).audio, rate);
  } finally {
    await flite.close();
  }
}
