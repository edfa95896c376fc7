import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { onTestFinished } from "vitest";
import { newFolder } from "./stack.ts";

/** A safetensors file with any header at all. */
export function safetensors(header, data = Buffer.alloc(0)) {
  const text = Buffer.from(JSON.stringify(header));
  const length = Buffer.alloc(8);
  length.writeBigUInt64LE(BigInt(text.length));
  return Buffer.concat([length, text, data]);
}

/** The published files of a language model with no layers. It converts, but does not run. */
export function tinyLanguageModel(repository) {
  const sizes = { hidden_size: 32, intermediate_size: 32, max_position_embeddings: 8 };
  const heads = { num_hidden_layers: 0, num_attention_heads: 1, num_key_value_heads: 1 };
  const rest = { rms_norm_eps: 1e-5, rope_theta: 1e4, bos_token_id: 0, eos_token_id: 0 };
  const tensors = {
    "model.embed_tokens.weight": { dtype: "F32", shape: [1, 32], data_offsets: [0, 128] },
    "model.norm.weight": { dtype: "F32", shape: [32], data_offsets: [128, 256] },
  };
  return {
    [`${repository}/model.safetensors`]: safetensors(tensors, Buffer.alloc(256, 0x3c)),
    [`${repository}/config.json`]: JSON.stringify({
      model_type: "llama",
      ...sizes,
      ...heads,
      ...rest,
    }),
    [`${repository}/tokenizer.json`]: JSON.stringify({
      pre_tokenizer: { pretokenizers: [{ type: "Digits" }, {}] },
      added_tokens: [],
      model: { vocab: { a: 0 }, merges: [] },
    }),
    [`${repository}/tokenizer_config.json`]: JSON.stringify({ chat_template: "" }),
  };
}

/** A folder for one test, with these files put there by hand. */
export function folderWith(files = {}) {
  const folder = newFolder();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function filesIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();
}
