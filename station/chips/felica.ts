import { bytes, range } from "../bytes.ts";
import { ofLength, unless } from "../errors.ts";
import type { FramePort } from "../readers/reader.ts";
import { type Chip, dumpLine } from "./chip.ts";

const READ_WITHOUT_KEY = 0x06;
/** Service 000B, which FeliCa Lite and NFC tags open to every reader. */
const OPEN_SERVICE = bytes(0x0b, 0x00);
const MAX_BLOCKS = 256;
const STATUS_AT = 10;
const DATA_AT = 13;

export function felicaChip(port: FramePort, idm: Buffer): Chip {
  async function readBlock(block: number): Promise<Buffer | undefined> {
    const request = bytes(READ_WITHOUT_KEY, idm, 1, OPEN_SERVICE, 1, 0x80, block);
    const answer = await port.exchange(bytes(1 + request.length, request));
    return answer[STATUS_AT] === 0 ? ofLength(16, answer.subarray(DATA_AT)) : undefined;
  }

  return {
    name: "FeliCa",
    async describeMemory(): Promise<string[]> {
      const lines = [];
      for (const block of range(0, MAX_BLOCKS)) {
        const data = await unless(["refused", "unsupported"], readBlock(block));
        if (data === undefined) {
          break;
        }
        lines.push(dumpLine(block, data));
      }
      return lines;
    },
  };
}
