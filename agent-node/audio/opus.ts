import { Decoder, Encoder } from "@evan/opus";
import { HEARING_RATE, SPEAKING_RATE } from "../transport/link.ts";

/** The length of every frame sent to a toy. */
export const FRAME_MS = 60;
export const SPEAKING_BYTES_PER_MS = (SPEAKING_RATE / 1000) * 2;
export const FRAME_BYTES = FRAME_MS * SPEAKING_BYTES_PER_MS;

const MAX_FRAME_BYTES = 1400;
const STEREO_FLAG = 0b100;
const PADDING_FLAG = 0b100_0000;
const VARIABLE_FLAG = 0b1000_0000;
const MAX_OPUS_FRAME_BYTES = 1275;
const MAX_PACKET_MS = 120;

/** Why a toy's audio could not be decoded: its envelope, its size, or what it holds. */
export type AudioFault = "bad_framing" | "too_large" | "not_opus";

/** Frame length for each of the 32 configurations in a packet's first byte (RFC 6716, 3.1). */
const CONFIGURATION_MS = [
  ...Array.from({ length: 3 }, () => [10, 20, 40, 60]),
  ...Array.from({ length: 2 }, () => [10, 20]),
  ...Array.from({ length: 4 }, () => [2.5, 5, 10, 20]),
].flat();

/** How long an Opus packet lasts, or 0 when it breaks a rule of RFC 6716, 3.4. */
export function packetMs(packet: Uint8Array): number {
  const ms = frameCount(packet) * (CONFIGURATION_MS[(packet[0] ?? 0) >> 3] ?? 0);
  return ms <= MAX_PACKET_MS && framesFit(packet) ? ms : 0;
}

export function isStereo(packet: Uint8Array): boolean {
  return ((packet[0] ?? 0) & STEREO_FLAG) !== 0;
}

/** How long a mono Opus packet lasts, or 0 when it is not one. */
export function monoPacketMs(packet: Uint8Array): number {
  return isStereo(packet) ? 0 : packetMs(packet);
}

function frameCount(packet: Uint8Array): number {
  const code = (packet[0] ?? 0) & 0b11;
  return code === 3 ? (packet[1] ?? 0) & 0b111111 : Math.min(code + 1, 2);
}

/** Whether the padding and the frame sizes that a packet states add up to its own size. */
function framesFit(packet: Uint8Array): boolean {
  const code = (packet[0] ?? 0) & 0b11;
  const flags = code === 3 ? (packet[1] ?? 0) : 0;
  let offset = code === 3 ? 2 : 1;
  let taken = 0;
  for (let padded = (flags & PADDING_FLAG) !== 0; padded; ) {
    const size = packet[offset++] ?? 0;
    taken += Math.min(size, 254);
    padded = size === 255;
  }
  // The frames that state no size share what is left equally.
  let sharing = frameCount(packet);
  for (; sharing > 1 && (code === 2 || flags & VARIABLE_FLAG); sharing--) {
    const size = packet[offset++] ?? 0;
    taken += size < 252 ? size : size + 4 * (packet[offset++] ?? 0);
  }
  const each = (packet.length - offset - taken) / sharing;
  return Number.isInteger(each) && each >= 0 && each <= MAX_OPUS_FRAME_BYTES;
}

/** A toy cannot take a frame longer than was announced, nor one that overfills a datagram. */
export function requireSpeakingFrame(packet: Uint8Array): void {
  if (monoPacketMs(packet) !== FRAME_MS || packet.length > MAX_FRAME_BYTES) {
    throw new RangeError(
      `Expected ${FRAME_MS} ms of mono Opus, in ${MAX_FRAME_BYTES} bytes at most`,
    );
  }
}

/**
 * Lends codecs. Their native memory is freed only by a garbage collector that cannot see its size,
 * so they are reused, and there are never more than were once needed at the same time.
 */
export class CodecPool<Codec extends { reset(): void }> {
  readonly #create: () => Codec;
  readonly #idle: Codec[] = [];

  constructor(create: () => Codec) {
    this.#create = create;
  }

  take(): Codec {
    return this.#idle.pop() ?? this.#create();
  }

  giveBack(codec: Codec): void {
    codec.reset();
    this.#idle.push(codec);
  }
}

/** Encodes what a toy plays, one frame of `FRAME_BYTES` at a time. */
export class SpeakingEncoder {
  readonly #encoder = new Encoder({
    channels: 1,
    sample_rate: SPEAKING_RATE,
    // Several times cheaper than the speech mode, and it carries music as well.
    application: "restricted_lowdelay",
  });

  constructor(bitrate: number) {
    this.#encoder.bitrate = bitrate;
    this.#encoder.complexity = 5;
  }

  encode(frame: Buffer): Uint8Array {
    return this.#encoder.encode(frame);
  }

  reset(): void {
    this.#encoder.reset();
  }
}

/** Decodes what a toy hears, to mono, whatever rate and channels it was recorded in. */
export class HearingDecoder {
  readonly #decoder = new Decoder({ channels: 1, sample_rate: HEARING_RATE });

  /** PCM that the caller may keep, or undefined for a damaged packet. */
  decode(packet: Uint8Array): Buffer | undefined {
    // The library would answer an empty packet with 360 ms of concealment.
    if (packet.length === 0) {
      return undefined;
    }
    try {
      // The library decodes into one shared buffer and returns a copy, so a view of that is safe.
      const pcm = this.#decoder.decode(packet);
      return Buffer.from(pcm.buffer, pcm.byteOffset, pcm.byteLength);
    } catch {
      return undefined;
    }
  }

  /** Opus's own guess at a lost packet that was as long as this one. */
  conceal(like: Uint8Array): Buffer | undefined {
    // The library has no call for loss, but Opus treats a frame of no bytes as lost.
    return this.decode(Uint8Array.of((like[0] ?? 0) | 0b11, frameCount(like)));
  }

  reset(): void {
    this.#decoder.reset();
  }
}
