import { open, readFile } from "node:fs/promises";
import * as z from "zod";

const MAX_HEADER_BYTES = 16 * 1024 * 1024;

const VALUE_BYTES = { F32: 4, F16: 2, BF16: 2 };

const Count = z.int().nonnegative();
const Header = z.record(z.string(), z.unknown());
const Entry = z
  .object({
    dtype: z.enum(["F32", "F16", "BF16"]),
    shape: z.array(Count),
    data_offsets: z.tuple([Count, Count]),
  })
  .refine(
    ({ dtype, shape, data_offsets: [start, end] }) =>
      end - start === shape.reduce((bytes, length) => bytes * length, VALUE_BYTES[dtype]),
  );

/** One named array of a model's weights. */
export interface Tensor {
  shape: number[];
  values: Float32Array;
}

/** A safetensors file, read one tensor at a time so that a large model needs little memory. */
export interface Weights extends AsyncDisposable {
  has(name: string): boolean;
  read(name: string): Promise<Tensor>;
}

function jsonIn(path: string, text: string, kind: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(`${path} is not a ${kind} file`);
  }
}

export async function readJsonFile<Value>(path: string, schema: z.ZodType<Value>): Promise<Value> {
  const parsed = schema.safeParse(jsonIn(path, await readFile(path, "utf8"), "JSON"));
  if (!parsed.success) {
    const fields = parsed.error.issues.map((issue) => issue.path.join("."));
    throw new Error(`${path} is not of a supported kind: see ${fields.slice(0, 3).join(", ")}`);
  }
  return parsed.data;
}

export async function openWeights(path: string): Promise<Weights> {
  const file = await open(path);
  const { size } = await file.stat();
  async function bytesAt(start: number, length: number): Promise<Uint8Array<ArrayBuffer>> {
    if (start + length > size) {
      throw new Error(`${path} is cut short`);
    }
    return (await file.read(new Uint8Array(length), 0, length, start)).buffer;
  }
  try {
    const length = Number(Buffer.from(await bytesAt(0, 8)).readBigUInt64LE());
    if (length > MAX_HEADER_BYTES) {
      throw new Error(`${path} is not a safetensors file`);
    }
    const text = Buffer.from(await bytesAt(8, length)).toString();
    const { data: header } = Header.safeParse(jsonIn(path, text, "safetensors"));
    if (!header) {
      throw new Error(`${path} is not a safetensors file`);
    }
    return {
      has: (name) => name in header,
      async read(name): Promise<Tensor> {
        const { data: entry } = Entry.safeParse(header[name]);
        if (!entry) {
          throw new Error(`${path} has no usable tensor ${name}`);
        }
        const [start, end] = entry.data_offsets;
        const { buffer } = await bytesAt(8 + length + start, end - start);
        return { shape: entry.shape, values: widen(buffer, entry.dtype) };
      },
      [Symbol.asyncDispose]: () => file.close(),
    };
  } catch (error) {
    await file.close();
    throw error;
  }
}

function widen(bytes: ArrayBuffer, type: z.infer<typeof Entry>["dtype"]): Float32Array {
  if (type !== "BF16") {
    return type === "F32" ? new Float32Array(bytes) : new Float32Array(new Float16Array(bytes));
  }
  // A bfloat16 is the upper half of a float32.
  const words = new Uint32Array(new Uint16Array(bytes));
  for (let index = 0; index < words.length; index++) {
    words[index] = (words[index] ?? 0) << 16;
  }
  return new Float32Array(words.buffer);
}

/** One byte a weight: a level, up to `highest`, that is multiplied by the scale of its block. */
export function quantize(
  values: Float32Array,
  block: number,
  highest: number,
): { levels: Int8Array; scales: Float32Array } {
  const levels = new Int8Array(values.length);
  const scales = new Float32Array(values.length / block);
  for (let start = 0; start < values.length; start += block) {
    let largest = 0;
    for (let index = start; index < start + block; index++) {
      largest = Math.max(largest, Math.abs(values[index] ?? 0));
    }
    scales[start / block] = largest / highest;
    const inverse = largest && highest / largest;
    for (let index = start; index < start + block; index++) {
      levels[index] = Math.floor((values[index] ?? 0) * inverse + 0.5);
    }
  }
  return { levels, scales };
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}
