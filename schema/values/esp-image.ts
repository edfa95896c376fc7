const IMAGE_MAGIC = 0xe9;
const DESCRIPTION_MAGIC = 0xabcd5432;
const CHECKSUM_SEED = 0xef;
const HASH_BYTES = 32;
const TEXT_BYTES = 32;
const SEGMENT_HEADER_BYTES = 8;

const OFFSET = {
  segmentCount: 1,
  chipId: 12,
  hashAppended: 23,
  segments: 24,
  description: 32,
  version: 48,
  projectName: 80,
};

const CHIPS: Record<number, string> = {
  0: "esp32",
  2: "esp32s2",
  5: "esp32c3",
  9: "esp32s3",
  12: "esp32c2",
  13: "esp32c6",
  16: "esp32h2",
  18: "esp32p4",
  23: "esp32c5",
};

/** What an application image says of itself. */
interface EspImage {
  version: string;
  projectName: string;
  chip: string;
}

/** The bytes are not a sound ESP32 firmware image, and the message says why. */
export class EspImageError extends Error {}

/** Throws an EspImageError that names the cause, unless the image is whole. */
export async function readEspImage(bytes: Uint8Array): Promise<EspImage> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes[0] !== IMAGE_MAGIC) {
    throw new EspImageError("Not an ESP application image: it does not begin with 0xE9");
  }
  if (bytes.length < OFFSET.projectName + TEXT_BYTES) {
    throw new EspImageError(`The image is cut short: it has only ${bytes.length} bytes`);
  }
  if (view.getUint32(OFFSET.description, true) !== DESCRIPTION_MAGIC) {
    throw new EspImageError(
      "The image has no application description. Is it a bootloader or a merged flash image?",
    );
  }
  await verify(bytes, walkSegments(bytes, view));
  const chipId = view.getUint16(OFFSET.chipId, true);
  return {
    version: textAt(bytes, OFFSET.version),
    projectName: textAt(bytes, OFFSET.projectName),
    chip: CHIPS[chipId] ?? `chip ${chipId}`,
  };
}

interface Layout {
  segments: Uint8Array[];
  /** Just past the checksum byte, which closes a 16-byte block. */
  end: number;
}

function walkSegments(bytes: Uint8Array, view: DataView): Layout | undefined {
  const segments: Uint8Array[] = [];
  let offset = OFFSET.segments;
  while (segments.length < view.getUint8(OFFSET.segmentCount)) {
    const start = offset + SEGMENT_HEADER_BYTES;
    if (start > bytes.length) {
      return undefined;
    }
    offset = start + view.getUint32(offset + 4, true);
    segments.push(bytes.subarray(start, offset));
  }
  const end = offset - (offset % 16) + 16;
  return end <= bytes.length ? { segments, end } : undefined;
}

async function verify(bytes: Uint8Array, layout: Layout | undefined): Promise<void> {
  const damaged = (check: string): EspImageError =>
    new EspImageError(`The image is damaged or cut short: its ${check} does not match`);
  if (bytes[OFFSET.hashAppended] === 0) {
    if (!layout || checksumOf(layout.segments) !== bytes[layout.end - 1]) {
      throw damaged("checksum");
    }
    return;
  }
  // The hash closes the file, unless a signature follows it.
  const hashed =
    (await hashIsAt(bytes, bytes.length - HASH_BYTES)) ||
    (layout !== undefined && (await hashIsAt(bytes, layout.end)));
  if (!hashed) {
    throw damaged("SHA-256");
  }
}

async function hashIsAt(bytes: Uint8Array, offset: number): Promise<boolean> {
  const hash = await crypto.subtle.digest("SHA-256", new Uint8Array(bytes.subarray(0, offset)));
  return new Uint8Array(hash).every((byte, index) => byte === bytes[offset + index]);
}

function checksumOf(segments: Uint8Array[]): number {
  return segments.reduce(
    (sum, segment) => segment.reduce((inner, byte) => inner ^ byte, sum),
    CHECKSUM_SEED,
  );
}

function textAt(bytes: Uint8Array, offset: number): string {
  const field = bytes.subarray(offset, offset + TEXT_BYTES);
  const end = field.indexOf(0);
  return new TextDecoder().decode(end === -1 ? field : field.subarray(0, end));
}
