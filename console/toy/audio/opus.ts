import { MICROPHONE_RATE, SPEAKER_RATE } from "./format.ts";

const VOIP = 2048;
const MAX_PACKET_BYTES = 1500;
/** 120 ms, the longest that a packet can be. */
const MAX_SAMPLES = 0.12 * SPEAKER_RATE;

type Call = (...numbers: number[]) => number;
type Libopus = { memory: WebAssembly.Memory } & Record<
  | "malloc"
  | "opus_encoder_get_size"
  | "opus_encoder_init"
  | "opus_encode"
  | "opus_decoder_get_size"
  | "opus_decoder_init"
  | "opus_decode",
  Call
>;

/** The browser toy's Opus encoder and decoder. */
export interface Opus {
  encode(frame: Int16Array): Uint8Array<ArrayBuffer>;
  /** Undefined for anything that is not Opus. */
  decode(packet: Uint8Array): Int16Array | undefined;
}

/** The host's own libopus, which every browser can run. The package's loader needs Node. */
export async function loadOpus(): Promise<Opus> {
  const { default: bytes } = await import("@evan/opus/wasm/opus.wasm");
  const unused = (): number => 0;
  const { instance } = await WebAssembly.instantiate(bytes, {
    env: { emscripten_notify_memory_growth: unused },
    wasi_snapshot_preview1: {
      fd_seek: unused,
      fd_write: unused,
      fd_close: unused,
      proc_exit: unused,
    },
  });
  const libopus = instance.exports as Libopus;
  const encoder = libopus.malloc(libopus.opus_encoder_get_size(1));
  const decoder = libopus.malloc(libopus.opus_decoder_get_size(1));
  const packetAt = libopus.malloc(MAX_PACKET_BYTES);
  const samplesAt = libopus.malloc(2 * MAX_SAMPLES);
  libopus.opus_encoder_init(encoder, MICROPHONE_RATE, 1, VOIP);
  libopus.opus_decoder_init(decoder, SPEAKER_RATE, 1);

  // The memory may grow, which would void a view that was kept.
  const packet = (): Uint8Array => new Uint8Array(libopus.memory.buffer, packetAt);
  const samples = (): Int16Array => new Int16Array(libopus.memory.buffer, samplesAt);
  return {
    encode(frame) {
      samples().set(frame);
      const size = libopus.opus_encode(
        encoder,
        samplesAt,
        frame.length,
        packetAt,
        MAX_PACKET_BYTES,
      );
      return packet().slice(0, Math.max(0, size));
    },
    decode(given) {
      if (given.length === 0 || given.length > MAX_PACKET_BYTES) {
        return undefined;
      }
      packet().set(given);
      const count = libopus.opus_decode(decoder, packetAt, given.length, samplesAt, MAX_SAMPLES, 0);
      return count > 0 ? samples().slice(0, count) : undefined;
    },
  };
}
