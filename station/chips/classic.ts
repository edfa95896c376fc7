import { bytes, chunks, range } from "../bytes.ts";
import { CardError, unless } from "../errors.ts";
import type { ClassicPort } from "../readers/reader.ts";
import { type Chip, dumpLine } from "./chip.ts";
import { describeAccess, readAccessBits, readValueBlock } from "./classic-blocks.ts";

const SECTORS = { Mini: 5, "1K": 16, "4K": 40 };
const SMALL_SECTORS = 32;
/** The data blocks of sector 1. Its trailer is block 7. */
const LABEL_BLOCKS = [4, 5, 6];

export function classicChip(port: ClassicPort, key: Buffer): Chip {
  /** The key is tried as key A and then as key B, since a sector gives each its own rights. */
  async function withKey<Result>(block: number, work: () => Promise<Result>): Promise<Result> {
    const attempt = async (keyType: "A" | "B"): Promise<{ result: Result }> => {
      await port.authenticate(block, keyType, key);
      return { result: await work() };
    };
    const done =
      (await unless(["refused"], attempt("A"))) ?? (await unless(["refused"], attempt("B")));
    if (done === undefined) {
      throw new CardError("refused", `block ${block} is closed to CLASSIC_KEY`);
    }
    return done.result;
  }
  const read = (block: number): Promise<Buffer> => withKey(block, () => port.read(block));

  return {
    name: `MIFARE Classic ${port.size}`,
    labelArea: {
      place: "blocks 4 to 6",
      async read(): Promise<Buffer> {
        const blocks = [];
        for (const block of LABEL_BLOCKS) {
          blocks.push(await read(block));
        }
        return bytes(...blocks);
      },
      async write(label: Buffer): Promise<void> {
        const parts = chunks(label, 16);
        for (const [index, block] of LABEL_BLOCKS.entries()) {
          await withKey(block, () => port.write(block, parts[index] ?? Buffer.alloc(16)));
        }
      },
    },
    async describeMemory(): Promise<string[]> {
      const lines = [];
      for (const sector of range(0, SECTORS[port.size])) {
        lines.push(...(await describeSector(sector, (block) => unless(["refused"], read(block)))));
      }
      return lines;
    },
  };
}

async function describeSector(
  sector: number,
  read: (block: number) => Promise<Buffer | undefined>,
): Promise<string[]> {
  const [first, count, groupSize] =
    sector < SMALL_SECTORS ? [4 * sector, 4, 1] : [16 * sector - 12 * SMALL_SECTORS, 16, 5];
  const last = first + count - 1;
  const trailer = await read(last);
  if (trailer === undefined) {
    return [`Sector ${sector}: closed to CLASSIC_KEY`];
  }
  const access = readAccessBits(trailer.subarray(6, 9));
  // Key B can be read back, and keys stay off the screen.
  const shownTrailer = bytes(Buffer.alloc(6), trailer.subarray(6, 10), Buffer.alloc(6));
  const lines = [`Sector ${sector}${access ? "" : ": its access bits are damaged"}`];
  for (const block of range(first, count)) {
    const data = block === last ? shownTrailer : await read(block);
    const group = Math.floor((block - first) / groupSize);
    const bits = access?.[group];
    const held = data && readValueBlock(data);
    const notes = [
      data ? dumpLine(block, data) : `${String(block).padStart(4)}  unreadable`,
      bits === undefined ? [] : describeAccess(bits, group),
      held ? `value ${held.value}, address ${held.address}` : [],
    ];
    lines.push(notes.flat().join("  "));
  }
  return lines;
}
