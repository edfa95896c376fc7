import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { openWeights, quantize, readJsonFile, type Weights } from "../../models/weights.ts";
import { FLOAT, INT32, OnnxGraph } from "./onnx-graph.ts";

/**
 * Turns Whisper's published weights into two ONNX models. Ready-made exports take exactly 30 s of
 * audio, which is most of the cost of a short sentence. These take any length, in 8-bit weights.
 */

export const WhisperConfig = z.object({
  model_type: z.literal("whisper"),
  d_model: z.int(),
  num_mel_bins: z.int(),
  encoder_layers: z.int(),
  decoder_layers: z.int(),
  /** The encoder has as many, in every size of Whisper. */
  decoder_attention_heads: z.int(),
});
export type WhisperConfig = z.infer<typeof WhisperConfig>;

/** Half of what a byte holds, since AVX2 adds pairs of products in 16 bits and would overflow. */
const HIGHEST_LEVEL = 63;

export async function convert(source: string, target: string): Promise<void> {
  const config = await readJsonFile(join(source, "config.json"), WhisperConfig);
  await using weights = await openWeights(join(source, "model.safetensors"));
  await writeFile(join(target, "encoder.onnx"), await new Layers(weights, config).encoder());
  await writeFile(join(target, "decoder.onnx"), await new Layers(weights, config).decoder());
}

class Layers {
  readonly #graph = new OnnxGraph();
  readonly #weights: Weights;
  readonly #config: WhisperConfig;

  constructor(weights: Weights, config: WhisperConfig) {
    this.#weights = weights;
    this.#config = config;
  }

  /** From a spectrogram to the keys and values that each layer of the decoder attends to. */
  async encoder(): Promise<Uint8Array> {
    const graph = this.#graph;
    let state = graph.input("mel", FLOAT, [1, this.#config.num_mel_bins, "frames"]);
    for (const stride of [1, 2]) {
      const kernel = await this.#weightAndBias(`encoder.conv${stride}`);
      const convolved = graph.apply("Conv", [state, ...kernel], {
        pads: [1, 1],
        strides: [stride],
      });
      state = graph.apply("Gelu", [convolved]);
    }
    state = await this.#place(graph.apply("Transpose", [state], { perm: [0, 2, 1] }), "encoder");
    for (let index = 0; index < this.#config.encoder_layers; index++) {
      const layer = `encoder.layers.${index}`;
      state = await this.#attend(state, `${layer}.self_attn`, async (query, input) => {
        const memory = await this.#keysAndValues(input, `${layer}.self_attn`);
        return graph.apply("MultiHeadAttention", [query, ...memory], this.#heads);
      });
      state = await this.#feedForward(state, layer);
    }
    state = await this.#normalize(state, "encoder.layer_norm");
    const byHead = BigInt64Array.from([1, -1, this.#heads.num_heads, this.#headSize], BigInt);
    for (let index = 0; index < this.#config.decoder_layers; index++) {
      const memory = await this.#keysAndValues(state, `decoder.layers.${index}.encoder_attn`);
      for (const [part, value] of memory.entries()) {
        const split = graph.apply("Reshape", [value, graph.constant([4], byHead)]);
        const heads = graph.apply("Transpose", [split], { perm: [0, 2, 1, 3] });
        graph.output(`audio.${index}.${part}`, heads);
      }
    }
    return graph.toBytes();
  }

  /** Scores every token as the one to follow each of the new `tokens`. */
  async decoder(): Promise<Uint8Array> {
    const graph = this.#graph;
    const tokens = graph.input("tokens", INT32, [1, "length"]);
    let state = await this.#place(await this.#lookUp("decoder.embed_tokens", tokens), "decoder");
    for (let index = 0; index < this.#config.decoder_layers; index++) {
      const layer = `decoder.layers.${index}`;
      const memory = (kind: string): string[] =>
        [0, 1].map((part) =>
          graph.input(`${kind}.${index}.${part}`, FLOAT, [1, "heads", kind, this.#headSize]),
        );
      state = await this.#attend(state, `${layer}.self_attn`, async (query, input) => {
        const own = await this.#keysAndValues(input, `${layer}.self_attn`);
        const [attended, grown] = [layer, [`${layer}.keys`, `${layer}.values`]];
        const inputs = [query, ...own, "", "", "", ...memory("past")];
        const causal = { ...this.#heads, unidirectional: 1 };
        graph.node("MultiHeadAttention", inputs, [attended, ...grown], causal);
        for (const [part, value] of grown.entries()) {
          graph.output(`next.${index}.${part}`, value);
        }
        return attended;
      });
      state = await this.#attend(state, `${layer}.encoder_attn`, async (query) =>
        graph.apply("MultiHeadAttention", [query, ...memory("audio")], this.#heads),
      );
      state = await this.#feedForward(state, layer);
    }
    state = await this.#normalize(state, "decoder.layer_norm");
    graph.output("scores", await this.#linear(state, "decoder.embed_tokens"));
    return graph.toBytes();
  }

  get #heads(): { num_heads: number } {
    return { num_heads: this.#config.decoder_attention_heads };
  }

  get #headSize(): number {
    return this.#config.d_model / this.#config.decoder_attention_heads;
  }

  async #place(state: string, half: string): Promise<string> {
    const positions = this.#graph.input("positions", INT32, [1, "length"]);
    const places = await this.#lookUp(`${half}.embed_positions`, positions);
    return this.#graph.apply("Add", [state, places]);
  }

  async #attend(
    state: string,
    name: string,
    attention: (query: string, input: string) => Promise<string>,
  ): Promise<string> {
    const input = await this.#normalize(state, `${name}_layer_norm`);
    const attended = await attention(await this.#linear(input, `${name}.q_proj`), input);
    return this.#graph.apply("Add", [state, await this.#linear(attended, `${name}.out_proj`)]);
  }

  async #keysAndValues(input: string, name: string): Promise<string[]> {
    return [
      await this.#linear(input, `${name}.k_proj`),
      await this.#linear(input, `${name}.v_proj`),
    ];
  }

  async #feedForward(state: string, layer: string): Promise<string> {
    const input = await this.#normalize(state, `${layer}.final_layer_norm`);
    const wide = this.#graph.apply("Gelu", [await this.#linear(input, `${layer}.fc1`)]);
    return this.#graph.apply("Add", [state, await this.#linear(wide, `${layer}.fc2`)]);
  }

  async #normalize(state: string, name: string): Promise<string> {
    return this.#graph.apply("LayerNormalization", [state, ...(await this.#weightAndBias(name))]);
  }

  /** Each row is scaled before it is cut to 8 bits, so that one loud row does not blur the rest. */
  async #linear(input: string, name: string): Promise<string> {
    const graph = this.#graph;
    const { shape, values } = await this.#weights.read(`model.${name}.weight`);
    const [outputs = 0, inputs = 0] = shape;
    const { levels, scales } = quantize(values, inputs, HIGHEST_LEVEL);
    const transposed = levels.map(
      (_, index) => levels[(index % outputs) * inputs + Math.floor(index / outputs)] ?? 0,
    );
    const matrix = [
      graph.constant([inputs, outputs], transposed),
      graph.constant([outputs], scales),
    ];
    const lastAxis = graph.constant([1], BigInt64Array.of(-1n));
    const peaks = graph.apply("ReduceMax", [graph.apply("Abs", [input]), lastAxis]);
    const scaled = graph.apply("Div", [input, peaks]);
    const product = graph.apply("DynamicQuantizeMatMul", [scaled, ...matrix]);
    const result = graph.apply("Mul", [product, peaks]);
    return this.#weights.has(`model.${name}.bias`)
      ? graph.apply("Add", [result, await this.#exact(`${name}.bias`)])
      : result;
  }

  async #lookUp(name: string, rows: string): Promise<string> {
    const { shape, values } = await this.#weights.read(`model.${name}.weight`);
    const table = this.#graph.constant(shape, new Float16Array(values));
    return this.#graph.apply("Cast", [this.#graph.apply("Gather", [table, rows])], { to: FLOAT });
  }

  async #weightAndBias(name: string): Promise<string[]> {
    return [await this.#exact(`${name}.weight`), await this.#exact(`${name}.bias`)];
  }

  async #exact(name: string): Promise<string> {
    const { shape, values } = await this.#weights.read(`model.${name}`);
    return this.#graph.constant(shape, values);
  }
}
