export const MUSIC_BOX_RATE = 16_000;
const BEAT_SECONDS = 0.3;
const RING_BEATS = 3;
const SEMITONES_FROM_A: Record<string, number> = { C: -9, D: -7, E: -5, F: -4, G: -2, A: 0, B: 2 };

/** 16-bit mono PCM for notes such as "C E G -", one beat each. A dash lets the last note ring. */
export function playTune(tune: string): Buffer {
  const notes = tune.split(" ");
  const beat = Math.round(MUSIC_BOX_RATE * BEAT_SECONDS);
  const samples = new Int16Array((notes.length + RING_BEATS - 1) * beat);
  for (const [position, note] of notes.entries()) {
    const semitones = SEMITONES_FROM_A[note];
    if (semitones !== undefined) {
      strike(samples.subarray(position * beat, (position + RING_BEATS) * beat), semitones);
    }
  }
  return Buffer.from(samples.buffer);
}

function strike(samples: Int16Array, semitones: number): void {
  const frequency = 880 * 2 ** (semitones / 12);
  for (const [index, sample] of samples.entries()) {
    const seconds = index / MUSIC_BOX_RATE;
    const envelope = Math.min(seconds * 200, 1) * Math.exp(-6 * seconds);
    samples[index] = sample + 12_000 * envelope * Math.sin(2 * Math.PI * frequency * seconds);
  }
}
