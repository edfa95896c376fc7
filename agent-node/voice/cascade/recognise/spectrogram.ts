import { HEARING_RATE } from "../../../transport/link.ts";

export const FRAMES_PER_SECOND = 100;
const HOP = HEARING_RATE / FRAMES_PER_SECOND;
const WINDOW = 400;
const HALF = WINDOW / 2;
const BINS = HALF + 1;
/** In powers of ten below the loudest point. */
const RANGE = 8;
const SILENT = -10;

/** Slaney's scale: linear up to 1 kHz, which is 15 mels, and logarithmic above. */
const LOG_STEP = Math.log(6.4) / 27;
const hertzOf = (mel: number): number =>
  mel < 15 ? (mel * 200) / 3 : 1000 * Math.exp((mel - 15) * LOG_STEP);
const HIGHEST_MEL = 15 + Math.log(HEARING_RATE / 2 / 1000) / LOG_STEP;

/** A Hann window times one wave for each bin, from the window's centre outwards. */
function waves(wave: (angle: number) => number): Float32Array {
  return Float32Array.from({ length: BINS * HALF }, (_, index) => {
    const angle = (2 * Math.PI * (index % HALF)) / WINDOW;
    return ((1 + Math.cos(angle)) / 2) * wave(angle * Math.floor(index / HALF));
  });
}
const COSINES = waves(Math.cos);
const SINES = waves(Math.sin);

function powerAround(samples: Float32Array, centre: number): Float32Array {
  const even = new Float32Array(HALF);
  const odd = new Float32Array(HALF);
  for (let offset = 0; offset < HALF; offset++) {
    const before = offset === 0 ? 0 : (samples[Math.abs(centre - offset)] ?? 0);
    const after = samples[centre + offset] ?? 0;
    even[offset] = after + before;
    odd[offset] = after - before;
  }
  return new Float32Array(BINS).map((_, bin) => {
    let real = 0;
    let imaginary = 0;
    for (let offset = 0; offset < HALF; offset++) {
      real += (even[offset] ?? 0) * (COSINES[bin * HALF + offset] ?? 0);
      imaginary += (odd[offset] ?? 0) * (SINES[bin * HALF + offset] ?? 0);
    }
    return real * real + imaginary * imaginary;
  });
}

/** For each band, the bins under its triangle and their weights. */
function melBands(count: number): [bin: number, weight: number][][] {
  return Array.from({ length: count }, (_, band) => {
    const edge = (step: number): number => hertzOf(((band + step) * HIGHEST_MEL) / (count + 1));
    const [low, peak, high] = [edge(0), edge(1), edge(2)];
    return Array.from({ length: BINS }, (_, bin): [number, number] => {
      const hertz = (bin * HEARING_RATE) / WINDOW;
      const height = Math.min((hertz - low) / (peak - low), (high - hertz) / (high - peak));
      return [bin, (height * 2) / (high - low)];
    }).filter(([, weight]) => weight > 0);
  });
}

/** The log-mel spectrogram that Whisper was trained on, band by band, padded with silence. */
export function spectrogram(samples: Float32Array, bands: number, frames: number): Float32Array {
  const filters = melBands(bands);
  const levels = new Float32Array(bands * frames).fill(SILENT);
  let loudest = SILENT;
  for (let frame = 0; frame < frames && frame * HOP < samples.length + HALF; frame++) {
    const power = powerAround(samples, frame * HOP);
    for (const [band, bins] of filters.entries()) {
      const energy = bins.reduce((sum, [bin, weight]) => sum + weight * (power[bin] ?? 0), 0);
      const level = Math.max(SILENT, Math.log10(energy));
      levels[band * frames + frame] = level;
      loudest = Math.max(loudest, level);
    }
  }
  return levels.map((level) => (Math.max(level, loudest - RANGE) + 4) / 4);
}
