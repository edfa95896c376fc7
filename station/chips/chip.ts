import { toHex } from "../bytes.ts";

/** The size of a label, and of the only area that the station ever writes. */
export const LABEL_BYTES = 48;

/** The part of a chip's memory that holds its label. */
export interface LabelArea {
  /** Where it is, in words. */
  place: string;
  /** Zeros if the area has yet to be made. */
  read(): Promise<Buffer>;
  write(label: Buffer): Promise<void>;
}

/** What the station can do with an identified card. */
export interface Chip {
  name: string;
  /** NXP's signature of the UID. Undefined if the chip has none that can be read and checked. */
  signature?: Buffer;
  labelArea?: LabelArea;
  /** Readable memory, as lines of text. */
  describeMemory(): Promise<string[]>;
}

/** One line of memory. A card's bytes never reach the terminal as control characters. */
export function dumpLine(address: number, data: Buffer): string {
  const text = data.toString("latin1").replace(/[^\x20-\x7e]/g, ".");
  return `${String(address).padStart(4)}  ${toHex(data).replace(/.{8}(?!$)/g, "$& ")}  ${text}`;
}
