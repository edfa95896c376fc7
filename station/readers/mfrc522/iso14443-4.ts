import { bytes, chunks } from "../../bytes.ts";
import { CardError, unless } from "../../errors.ts";
import type { Mfrc522 } from "./chip.ts";
import { exchange } from "./type-a.ts";

/** Asks for frames of at most 64 bytes, the size of the chip's FIFO. */
const REQUEST_ATS = bytes(0xe0, 0x50);
const FRAME_SIZES = [16, 24, 32, 40, 48, 64];
const FRAME_OVERHEAD = 3;
const BLOCK = { data: 0x02, more: 0x10, acknowledge: 0xa2, wait: 0xf2, deselect: 0xc2 };
const TIMEOUT_MS = 1000;
const MAX_WAITS = 10;
const MAX_ANSWER_BYTES = 4096;

/** The block protocol that carries APDUs, which this chip leaves to its host. */
export class BlockSession {
  readonly #chip: Mfrc522;
  readonly #blockBytes: number;
  #blockNumber = 0;

  private constructor(chip: Mfrc522, blockBytes: number) {
    this.#chip = chip;
    this.#blockBytes = blockBytes;
  }

  static async open(chip: Mfrc522): Promise<BlockSession> {
    const [, format = 0x02] = await exchange(chip, REQUEST_ATS);
    return new BlockSession(chip, (FRAME_SIZES[format & 0x0f] ?? 64) - FRAME_OVERHEAD);
  }

  async transmit(apdu: Buffer): Promise<Buffer> {
    const parts = chunks(apdu, this.#blockBytes);
    for (const part of parts.slice(0, -1)) {
      await this.#send(BLOCK.data | BLOCK.more, part, BLOCK.acknowledge);
    }
    let block = await this.#send(BLOCK.data, bytes(...parts.slice(-1)), BLOCK.data);
    let answer = block.subarray(1);
    while (block.readUInt8() & BLOCK.more) {
      block = await this.#send(BLOCK.acknowledge, bytes(), BLOCK.data);
      answer = bytes(answer, block.subarray(1));
      if (block.length === 1 || answer.length > MAX_ANSWER_BYTES) {
        throw new CardError("garbled");
      }
    }
    return answer;
  }

  /** Leaves the card halted. */
  async close(): Promise<void> {
    await unless(["silent", "refused", "garbled"], exchange(this.#chip, bytes(BLOCK.deselect)));
  }

  async #send(type: number, data: Buffer, expectedType: number): Promise<Buffer> {
    let block = await exchange(this.#chip, bytes(type | this.#blockNumber, data), TIMEOUT_MS);
    for (let waits = 0; block[0] === BLOCK.wait && waits < MAX_WAITS; waits++) {
      block = await exchange(this.#chip, bytes(BLOCK.wait, (block[1] ?? 1) & 0x3f), TIMEOUT_MS);
    }
    if (((block[0] ?? 0) & ~BLOCK.more) !== (expectedType | this.#blockNumber)) {
      throw new CardError("garbled");
    }
    this.#blockNumber ^= 1;
    return block;
  }
}
