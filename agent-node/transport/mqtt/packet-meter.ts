import { MAX_MESSAGE_BYTES, type TokenBucket } from "../limits.ts";

const MORE_DIGITS = 0x80;
const MAX_LENGTH_DIGITS = 4;

/**
 * Follows the packet boundaries of an MQTT stream. The broker's parser would buffer whatever
 * length a header claims, up to 256 MB, and has no limit on rate.
 */
export class PacketMeter {
  readonly #packetRate: TokenBucket;
  /** How many digits of the length have been read, or undefined between packets. */
  #digits: number | undefined;
  #length = 0;
  #bodyLeft = 0;

  constructor(packetRate: TokenBucket) {
    this.#packetRate = packetRate;
  }

  /** False once the stream has a packet that is too long, or too many packets. */
  admits(chunk: Buffer): boolean {
    let offset = 0;
    while (offset < chunk.length) {
      if (this.#bodyLeft > 0) {
        const skipped = Math.min(this.#bodyLeft, chunk.length - offset);
        this.#bodyLeft -= skipped;
        offset += skipped;
      } else if (!this.#readHeaderByte(chunk.readUInt8(offset++))) {
        return false;
      }
    }
    return true;
  }

  #readHeaderByte(byte: number): boolean {
    if (this.#digits === undefined) {
      this.#digits = 0;
      this.#length = 0;
      return this.#packetRate.take();
    }
    this.#length += (byte & ~MORE_DIGITS) * MORE_DIGITS ** this.#digits;
    this.#digits += 1;
    if (byte & MORE_DIGITS) {
      return this.#digits < MAX_LENGTH_DIGITS;
    }
    this.#digits = undefined;
    this.#bodyLeft = this.#length;
    return this.#length <= MAX_MESSAGE_BYTES;
  }
}
