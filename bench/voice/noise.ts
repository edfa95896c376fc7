import { mixDown } from "../../agent-node/audio/decoders/decoder.ts";
import { samplesOf } from "../../agent-node/audio/samples.ts";
import { HEARING_RATE } from "../../agent-node/transport/link.ts";

/** The sounds of a room with no one talking in it. Each gives the level at a time in seconds. */
type Source = (seconds: number) => number;

/** The same numbers from -1 to 1 in every run. */
function white(seed = 1): Source {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0;
    return state / 2 ** 31;
  };
}

function muffled(source: Source, keep: number): Source {
  let level = 0;
  return (seconds) => {
    level = level * keep + source(seconds) * (1 - keep);
    return level;
  };
}

function hum(hertz: number, overtones: number): Source {
  const harmonics = Array.from({ length: overtones + 1 }, (_, index) => index + 1);
  return (seconds) =>
    harmonics.reduce((sum, each) => sum + Math.sin(2 * Math.PI * hertz * each * seconds) / each, 0);
}

function fan(): Source {
  const [air, motor] = [muffled(white(), 0.9), hum(87, 3)];
  return (seconds) =>
    air(seconds) * (1 + 0.3 * Math.sin(2 * Math.PI * 14 * seconds)) + motor(seconds) * 0.05;
}

function knocks(): Source {
  const thud = muffled(white(), 0.7);
  return (seconds) => thud(seconds) * Math.exp(-25 * (seconds % 1.3));
}

export const NOISES = {
  hiss: () => white(),
  rumble: () => muffled(white(), 0.99),
  fan,
  knocks,
  "50 Hz hum": () => hum(50, 7),
  "60 Hz hum": () => hum(60, 2),
  "120 Hz buzz": () => hum(120, 12),
} satisfies Record<string, () => Source>;

/** The same sound at another loudness: its root mean square in dBFS. */
export function atLevel(sound: Float32Array, decibels: number): Buffer {
  const level = Math.sqrt(sound.reduce((sum, sample) => sum + sample * sample, 0) / sound.length);
  const gain = 10 ** (decibels / 20) / level;
  return mixDown(sound.length, 1, (index) => (sound[index] ?? 0) * gain);
}

export function quieter(pcm: Buffer, decibels: number): Buffer {
  const samples = samplesOf(pcm);
  return mixDown(samples.length, 1, (index) => (samples[index] ?? 0) * 10 ** (-decibels / 20));
}

export function noise(kind: keyof typeof NOISES, seconds: number, decibels: number): Buffer {
  const source = NOISES[kind]();
  const length = seconds * HEARING_RATE;
  return atLevel(
    Float32Array.from({ length }, (_, index) => source(index / HEARING_RATE)),
    decibels,
  );
}
