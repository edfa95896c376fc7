import { open } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { bytesOf, openWeights, quantize, readJsonFile, type Tensor } from "../../models/weights.ts";

/** Turns a SmolLM2 model's published weights into the GGUF file that llama.cpp reads, as Q8_0. */

const Config = z.object({
  model_type: z.literal("llama"),
  hidden_size: z.int(),
  intermediate_size: z.int(),
  num_hidden_layers: z.int(),
  num_attention_heads: z.int(),
  num_key_value_heads: z.int(),
  max_position_embeddings: z.int(),
  rms_norm_eps: z.number(),
  rope_theta: z.number(),
  rope_scaling: z.null().optional(),
  bos_token_id: z.int(),
  eos_token_id: z.int(),
});
type Config = z.infer<typeof Config>;

const Vocabulary = z.object({
  /** Other families split their text in other ways, and are published as GGUF already. */
  pre_tokenizer: z.object({
    pretokenizers: z.tuple([z.object({ type: z.literal("Digits") }), z.unknown()]),
  }),
  added_tokens: z.array(z.object({ id: z.int() })),
  model: z.object({ vocab: z.record(z.string(), z.int()), merges: z.array(z.string()) }),
});
const Chat = z.object({ chat_template: z.string() });

const ALIGNMENT = 32;
const BLOCK = 32;
const [UINT32, INT32, FLOAT32, BOOLEAN, STRING, ARRAY] = [4, 5, 6, 7, 8, 9];
const [TENSOR_F32, TENSOR_Q8_0, FILE_Q8_0] = [0, 8, 7];
const [NORMAL_TOKEN, CONTROL_TOKEN] = [1, 3];

const LAYER_TENSORS = {
  attn_norm: "input_layernorm",
  attn_q: "self_attn.q_proj",
  attn_k: "self_attn.k_proj",
  attn_v: "self_attn.v_proj",
  attn_output: "self_attn.o_proj",
  ffn_norm: "post_attention_layernorm",
  ffn_gate: "mlp.gate_proj",
  ffn_up: "mlp.up_proj",
  ffn_down: "mlp.down_proj",
};

const u32 = (value: number): Uint8Array => bytesOf(Uint32Array.of(value));
const u64 = (value: number): Uint8Array => bytesOf(BigUint64Array.of(BigInt(value)));
const text = (value: string): Uint8Array =>
  Buffer.concat([u64(Buffer.byteLength(value)), Buffer.from(value)]);
const padding = (length: number): Uint8Array => new Uint8Array(-length & (ALIGNMENT - 1));

async function metadata(folder: string, config: Config): Promise<Uint8Array[]> {
  const { model, added_tokens } = await readJsonFile(join(folder, "tokenizer.json"), Vocabulary);
  const { chat_template } = await readJsonFile(join(folder, "tokenizer_config.json"), Chat);
  const tokens = Object.entries(model.vocab).sort(([, left], [, right]) => left - right);
  const control = new Set(added_tokens.map(({ id }) => id));
  const types = tokens.map(([, id]) => u32(control.has(id) ? CONTROL_TOKEN : NORMAL_TOKEN));
  const whole = (value: number): Uint8Array[] => [u32(UINT32), u32(value)];
  const real = (value: number): Uint8Array[] => [u32(FLOAT32), bytesOf(Float32Array.of(value))];
  const word = (value: string): Uint8Array[] => [u32(STRING), text(value)];
  const list = (type: number, items: Uint8Array[]): Uint8Array[] => [
    u32(ARRAY),
    u32(type),
    u64(items.length),
    Buffer.concat(items),
  ];
  return Object.entries({
    "general.architecture": word("llama"),
    "general.file_type": whole(FILE_Q8_0),
    "llama.context_length": whole(config.max_position_embeddings),
    "llama.embedding_length": whole(config.hidden_size),
    "llama.feed_forward_length": whole(config.intermediate_size),
    "llama.block_count": whole(config.num_hidden_layers),
    "llama.attention.head_count": whole(config.num_attention_heads),
    "llama.attention.head_count_kv": whole(config.num_key_value_heads),
    "llama.attention.layer_norm_rms_epsilon": real(config.rms_norm_eps),
    "llama.rope.freq_base": real(config.rope_theta),
    "tokenizer.chat_template": word(chat_template),
    "tokenizer.ggml.model": word("gpt2"),
    "tokenizer.ggml.pre": word("smollm"),
    "tokenizer.ggml.tokens": list(
      STRING,
      tokens.map(([token]) => text(token)),
    ),
    "tokenizer.ggml.token_type": list(INT32, types),
    "tokenizer.ggml.merges": list(STRING, model.merges.map(text)),
    "tokenizer.ggml.bos_token_id": whole(config.bos_token_id),
    "tokenizer.ggml.eos_token_id": whole(config.eos_token_id),
    "tokenizer.ggml.add_bos_token": [u32(BOOLEAN), Uint8Array.of(0)],
  }).map(([key, value]) => Buffer.concat([text(key), ...value]));
}

/** llama.cpp rotates neighbouring rows of a head, where the published model pairs its two halves. */
function interleave({ shape, values }: Tensor, headSize: number): Tensor {
  const [rows = 0, width = 0] = shape;
  const moved = new Float32Array(values.length);
  for (let row = 0; row < rows; row++) {
    const within = row % headSize;
    const source = row - within + (within % 2) * (headSize / 2) + Math.floor(within / 2);
    moved.set(values.subarray(source * width, (source + 1) * width), row * width);
  }
  return { shape, values: moved };
}

/** Each block is its scale in 16 bits, and then its levels. */
function packed(values: Float32Array): Uint8Array {
  const { levels, scales } = quantize(values, BLOCK, 127);
  const bytes = new Uint8Array(scales.length * (2 + BLOCK));
  const view = new DataView(bytes.buffer);
  for (const [block, scale] of scales.entries()) {
    view.setFloat16(block * (2 + BLOCK), scale, true);
    bytes.set(levels.subarray(block * BLOCK, (block + 1) * BLOCK), block * (2 + BLOCK) + 2);
  }
  return bytes;
}

function tensorNames(config: Config): [ours: string, published: string][] {
  const layers = Array.from({ length: config.num_hidden_layers }, (_, layer) =>
    Object.entries(LAYER_TENSORS).map(([ours, published]): [string, string] => [
      `blk.${layer}.${ours}`,
      `model.layers.${layer}.${published}`,
    ]),
  );
  return [["token_embd", "model.embed_tokens"], ["output_norm", "model.norm"], ...layers.flat()];
}

export async function convert(source: string, target: string): Promise<void> {
  const config = await readJsonFile(join(source, "config.json"), Config);
  const entries = await metadata(source, config);
  await using weights = await openWeights(join(source, "model.safetensors"));
  const names = tensorNames(config);
  if (weights.has("lm_head.weight")) {
    names.push(["output", "lm_head"]);
  }
  const descriptions: Uint8Array[] = [];
  const data: Uint8Array[] = [];
  let offset = 0;
  for (const [name, published] of names) {
    const tensor = await weights.read(`${published}.weight`);
    const headSize = config.hidden_size / config.num_attention_heads;
    const { shape, values } = /attn_[qk]$/.test(name) ? interleave(tensor, headSize) : tensor;
    const type = shape.length === 1 ? TENSOR_F32 : TENSOR_Q8_0;
    const bytes = type === TENSOR_F32 ? bytesOf(values) : packed(values);
    const sizes = shape.toReversed().map(u64);
    descriptions.push(text(`${name}.weight`), u32(shape.length), ...sizes, u32(type), u64(offset));
    data.push(bytes, padding(bytes.length));
    offset += bytes.length + padding(bytes.length).length;
  }
  const counts = [u32(3), u64(names.length), u64(entries.length)];
  const header = Buffer.concat([Buffer.from("GGUF"), ...counts, ...entries, ...descriptions]);
  await using file = await open(join(target, "model.gguf"), "w");
  for (const part of [header, padding(header.length), ...data]) {
    await file.writeFile(part);
  }
}
