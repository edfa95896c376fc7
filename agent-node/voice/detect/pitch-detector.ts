import { HEARING_RATE } from "../../transport/link.ts";

/** Pitch needs no more than the lowest 2 kHz, so four samples are taken as one. */
const MERGED = 4;
const PER_MS = HEARING_RATE / 1000 / MERGED;
const HOP_MS = 20;
const WINDOW = 30 * PER_MS;
/** From 800 Hz, a squeal, down to 50 Hz, the mains. */
const PERIODS = { from: 5, to: 80 };
/** A machine's tone is still the same after 100 ms. A voice has moved on. */
const LATER = { from: 100 * PER_MS, to: 100 * PER_MS + PERIODS.to };
const KEPT = WINDOW + LATER.to;
/** Each of two filters takes out what lies below about 150 Hz: rumble, and most of a hum. */
const HIGH_PASS = 0.8;

/** Levels are root mean squares on the 16-bit scale. This one is about -64 dBFS. */
const QUIETEST = 20;
const TIMES_ABOVE_NOISE = 2;
const NOISE_WINDOW_SECONDS = 5;
const PITCHED_ABOVE = 0.5;
const STEADY_ABOVE = 0.8;
/** A note this high and this loud, about -36 dBFS, is taken for singing even if it is steady. */
const SUNG = { longestPeriod: 21, level: 500 };
/** Consonants have no pitch, so any sound this soon after a vowel is voice too. */
const VOWEL_LASTS_MS = 240;
const RECHECK_MS = 120;
/** A short word is known only once it is over, and is then reported for this long. */
const SHORT_WORD_MS = 120;

function levelOf(sound: Float32Array, from = 0): number {
  let energy = 0;
  for (let index = from; index < sound.length; index++) {
    energy += (sound[index] ?? 0) ** 2;
  }
  return Math.sqrt(energy / (sound.length - from));
}

/**
 * The voice detector that needs no model. A voice is louder than the room, has a pitch, and keeps
 * changing. A fan has no pitch, and a hum does not change. Music and a television do fool it.
 */
export class PitchDetector {
  /** The latest sound, oldest first. */
  readonly #sound = new Float32Array(KEPT);
  readonly #hop = new Float32Array(HOP_MS * PER_MS);
  /** The lowest level of each recent second, latest last. Speech has gaps, and noise has none. */
  readonly #floors: number[] = [0];
  readonly #filter = { input: 0, once: 0, twice: 0 };
  #sum = 0;
  #samples = 0;
  #hops = 0;
  #loudMs = 0;
  #sinceVowelMs = Infinity;
  #lastPeriod: number | undefined;
  /** The level of a pitched sound that is too new to be told from a machine that was switched on. */
  #doubtfulLevel = 0;
  #sinceShortWordMs = Infinity;
  #voiced = false;

  /** Whether there is a voice in this audio, which follows all that it was given before. */
  hear(pcm: Buffer): boolean {
    const view = new DataView(pcm.buffer, pcm.byteOffset, pcm.length);
    let verdict: boolean | undefined;
    for (let offset = 0; offset + 1 < pcm.length; offset += 2) {
      this.#sum += view.getInt16(offset, true);
      if (++this.#samples % MERGED === 0) {
        this.#hop[this.#samples / MERGED - 1] = this.#highPass(this.#sum / MERGED);
        this.#sum = 0;
      }
      if (this.#samples === this.#hop.length * MERGED) {
        this.#samples = 0;
        this.#voiced = this.#judgeHop();
        verdict ||= this.#voiced;
      }
    }
    return verdict ?? this.#voiced;
  }

  #highPass(input: number): number {
    const filter = this.#filter;
    const once = HIGH_PASS * (filter.once + input - filter.input);
    // Rounded, or a long silence would decay into numbers so small that they are slow.
    filter.twice = Math.fround(HIGH_PASS * (filter.twice + once - filter.once));
    filter.once = Math.abs(once) < 1e-3 ? 0 : once;
    filter.input = input;
    return filter.twice;
  }

  #judgeHop(): boolean {
    const hop = this.#hop;
    this.#sound.copyWithin(0, hop.length).set(hop, KEPT - hop.length);
    const level = levelOf(hop);
    const noise = this.#trackNoise(level);
    // The filters ring on for a moment after a sound has stopped.
    const loud = level > noise * TIMES_ABOVE_NOISE && levelOf(hop, hop.length / 2) > QUIETEST;
    this.#loudMs = loud ? this.#loudMs + HOP_MS : 0;
    this.#sinceVowelMs += HOP_MS;
    this.#sinceShortWordMs += HOP_MS;
    if (level < this.#doubtfulLevel / 2) {
      // It has faded already, as no machine would.
      this.#doubtfulLevel = 0;
      this.#sinceVowelMs = 0;
      this.#sinceShortWordMs = 0;
    }
    if (!loud) {
      this.#lastPeriod = undefined;
    } else if (this.#sinceVowelMs >= RECHECK_MS && this.#isVowel(level)) {
      this.#sinceVowelMs = 0;
    }
    return (loud && this.#sinceVowelMs < VOWEL_LASTS_MS) || this.#sinceShortWordMs < SHORT_WORD_MS;
  }

  #isVowel(level: number): boolean {
    const likenesses = this.#likenesses(PERIODS);
    const best = Math.max(...likenesses);
    const isPeak = (likeness: number, at: number): boolean =>
      likeness >= best * 0.85 &&
      likeness >= (likenesses[at - 1] ?? Infinity) &&
      likeness >= (likenesses[at + 1] ?? -1);
    const peak = best > PITCHED_ABOVE ? likenesses.findIndex(isPeak) : -1;
    const before = this.#lastPeriod;
    const period = peak < 0 ? undefined : PERIODS.from + peak;
    this.#lastPeriod = period;
    // Noise may seem to have a pitch once, but not the same one twice running.
    if (!period || !before || Math.abs(period - before) > Math.max(1, before * 0.25)) {
      return false;
    }
    const sung = period <= SUNG.longestPeriod && level >= SUNG.level;
    const tooNew = this.#loudMs <= LATER.to / PER_MS + 2 * HOP_MS;
    const doubtful = tooNew && !sung && level > QUIETEST * 2;
    this.#doubtfulLevel = doubtful ? Math.max(level, this.#doubtfulLevel) : 0;
    return sung || (!tooNew && Math.max(...this.#likenesses(LATER)) < best * STEADY_ABOVE);
  }

  /** How much the latest sound is like that of so many samples earlier, from -1 to 1. */
  #likenesses({ from, to }: { from: number; to: number }): number[] {
    const sound = this.#sound;
    return Array.from({ length: to - from + 1 }, (_, step) => {
      let [product, now, then] = [0, 1, 1];
      for (let index = KEPT - WINDOW; index < KEPT; index++) {
        const late = sound[index] ?? 0;
        const early = sound[index - from - step] ?? 0;
        product += late * early;
        now += late * late;
        then += early * early;
      }
      return product / Math.sqrt(now * then);
    });
  }

  #trackNoise(level: number): number {
    const noise = Math.min(...this.#floors);
    if (++this.#hops % (1000 / HOP_MS) === 0) {
      this.#floors.push(level);
      this.#floors.splice(0, this.#floors.length - NOISE_WINDOW_SECONDS);
    } else {
      this.#floors.push(Math.min(level, this.#floors.pop() ?? level));
    }
    return noise;
  }
}
