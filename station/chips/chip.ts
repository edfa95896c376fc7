/** The size of a label, and of the only area that the station ever writes. */
export const LABEL_BYTES = 48;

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
