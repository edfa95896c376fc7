import { join } from "node:path";
import { Tokenizer } from "@huggingface/tokenizers";
import { InferenceSession, Tensor } from "onnxruntime-node";
import * as z from "zod";
import { samplesOf } from "../../../audio/samples.ts";
import { HEARING_RATE } from "../../../transport/link.ts";
import { readJsonFile } from "../../models/weights.ts";
import { SESSION_OPTIONS, type Step } from "../engine/scheduler.ts";
import { FRAMES_PER_SECOND, spectrogram } from "./spectrogram.ts";
import { WhisperConfig } from "./whisper-graph.ts";

/** Whisper learnt on windows of 30 s, in which each position is two frames. */
const WINDOW_POSITIONS = 1500;
const POSITIONS_PER_SECOND = FRAMES_PER_SECOND / 2;
const SHORTEST_SECONDS = 6;
const SILENCE_AFTER_SECONDS = 2;
/** No one talks faster, so more than this is a loop. Other scripts take several tokens a letter. */
const TOKENS_PER_SECOND = { english: 8, other: 30 };
const MAX_TOKENS = 440;
/** OpenAI's own rule for a window that holds no speech. */
const NO_SPEECH_ABOVE = 0.6;
const DOUBTFUL_BELOW = -1;
/** Where the special tokens of an English-only model begin. */
const ENGLISH_ONLY_END = 50_256;

const Generation = z.object({ suppress_tokens: z.array(z.int()).nullish() });

interface Parts {
  config: WhisperConfig;
  suppressed: number[];
  tokenizer: Tokenizer;
  encoder: InferenceSession;
  decoder: InferenceSession;
}

function integers(length: number, at: (index: number) => number): Tensor {
  const values = new Int32Array(length).map((_, index) => at(index));
  return new Tensor("int32", values, [1, length]);
}

function logProbability(scores: Float32Array, token: number): number {
  const own = scores[token] ?? 0;
  return -Math.log(scores.reduce((sum, score) => sum + Math.exp(score - own), 0));
}

function highest(scores: Float32Array): number {
  return scores.reduce((best, score, index) => (score > (scores[best] ?? 0) ? index : best), 0);
}

/** OpenAI's Whisper on ONNX Runtime, from a folder that `whisper-graph.ts` has converted. */
export class Whisper {
  readonly #parts: Parts;

  static async load(folder: string): Promise<Whisper> {
    const generation = await readJsonFile(join(folder, "generation_config.json"), Generation);
    const vocabulary = await readJsonFile(join(folder, "tokenizer.json"), z.looseObject({}));
    return new Whisper({
      config: await readJsonFile(join(folder, "config.json"), WhisperConfig),
      suppressed: generation.suppress_tokens ?? [],
      tokenizer: new Tokenizer(vocabulary, {}),
      encoder: await InferenceSession.create(join(folder, "encoder.onnx"), SESSION_OPTIONS),
      decoder: await InferenceSession.create(join(folder, "decoder.onnx"), SESSION_OPTIONS),
    });
  }

  private constructor(parts: Parts) {
    this.#parts = parts;
  }

  async recognise(pcm: Buffer, language: string, step: Step): Promise<string> {
    const { suppressed, tokenizer, decoder } = this.#parts;
    const samples = samplesOf(pcm);
    const memory = await step("recognise", () => this.#encode(samples));
    const end = this.#special("endoftext");
    const pace = language === "en" ? TOKENS_PER_SECOND.english : TOKENS_PER_SECOND.other;
    const limit = Math.min(MAX_TOKENS, (samples.length / HEARING_RATE) * pace);
    const tokens = this.#opening(language);
    const openingLength = tokens.length;
    let [read, noSpeech, confidence] = [0, 0, 0];
    while (tokens.at(-1) !== end && tokens.length - openingLength <= limit) {
      const fresh = tokens.length - read;
      const inputs = {
        ...memory,
        tokens: integers(fresh, (index) => tokens[read + index] ?? end),
        positions: integers(fresh, (index) => read + index),
      };
      const { scores, ...grown } = await step("recognise", () => decoder.run(inputs));
      for (const [name, value] of Object.entries(grown)) {
        memory[name.replace("next", "past")] = value;
      }
      const rows = scores?.data as Float32Array;
      const width = rows.length / fresh;
      if (read === 0) {
        const token = this.#special("notimestamps") - 1;
        noSpeech = Math.exp(logProbability(rows.subarray(0, width), token));
      }
      const choices = rows.subarray(-width).subarray(0, end + 1);
      for (const token of suppressed) {
        choices[token] = -Infinity;
      }
      const token = highest(choices);
      confidence += logProbability(choices, token);
      read = tokens.length;
      tokens.push(token);
    }
    const words = tokens.slice(openingLength);
    const silent = noSpeech > NO_SPEECH_ABOVE && confidence / words.length < DOUBTFUL_BELOW;
    return silent ? "" : tokenizer.decode(words, { skip_special_tokens: true });
  }

  /**
   * A window cut short makes Whisper say its words again, since it never sees the end. So a little
   * silence stands for all the rest, with its positions spread out to the end of a whole window.
   */
  async #encode(samples: Float32Array): Promise<Record<string, Tensor>> {
    const { config, encoder, decoder } = this.#parts;
    const seconds = samples.length / HEARING_RATE;
    const padded = Math.max(SHORTEST_SECONDS, Math.ceil(seconds + SILENCE_AFTER_SECONDS));
    const count = Math.min(WINDOW_POSITIONS, padded * POSITIONS_PER_SECOND);
    const sounding = Math.ceil((seconds + 0.5) * POSITIONS_PER_SECOND);
    const stretch = (WINDOW_POSITIONS - 1 - sounding) / (count - 1 - sounding) || 1;
    const positions = integers(count, (index) =>
      index <= sounding ? index : sounding + Math.round((index - sounding) * stretch),
    );
    const bands = config.num_mel_bins;
    const levels = spectrogram(samples, bands, count * 2);
    const mel = new Tensor("float32", levels, [1, bands, count * 2]);
    const heads = config.decoder_attention_heads;
    const nothing = new Tensor("float32", [], [1, heads, 0, config.d_model / heads]);
    const past = decoder.inputNames.filter((name) => name.startsWith("past"));
    const audio = await encoder.run({ mel, positions });
    return { ...audio, ...Object.fromEntries(past.map((name) => [name, nothing])) };
  }

  #opening(language: string): number[] {
    const known = this.#special(language) >= 0 ? language : "en";
    const task = this.#special("endoftext") === ENGLISH_ONLY_END ? [] : [known, "transcribe"];
    return ["startoftranscript", ...task, "notimestamps"].map((name) => this.#special(name));
  }

  #special(name: string): number {
    return this.#parts.tokenizer.token_to_id(`<|${name}|>`) ?? -1;
  }
}
