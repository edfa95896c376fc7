/** Which header a binary frame has before its Opus: none, 16 bytes or 4 bytes. */
export type FramingVersion = 1 | 2 | 3;

const HEADER_BYTES = { 1: 0, 2: 16, 3: 4 };
const AUDIO_TYPE = 0;

export function framingVersion(stated: unknown): FramingVersion | undefined {
  const version = Number(stated);
  return version === 1 || version === 2 || version === 3 ? version : undefined;
}

export function wrapAudio(version: FramingVersion, opus: Uint8Array, timestamp: number): Buffer {
  const header = Buffer.alloc(HEADER_BYTES[version]);
  if (version === 2) {
    header.writeUInt16BE(version, 0);
    header.writeUInt32BE(timestamp >>> 0, 8);
    header.writeUInt32BE(opus.length, 12);
  } else if (version === 3) {
    header.writeUInt16BE(opus.length, 2);
  }
  return Buffer.concat([header, opus]);
}

/** The Opus in a binary frame, or undefined when the frame is damaged or is not audio. */
export function unwrapAudio(version: FramingVersion, frame: Buffer): Buffer | undefined {
  const size = frame.length - HEADER_BYTES[version];
  const sound =
    size > 0 &&
    (version !== 2 || (frame.readUInt16BE(2) === AUDIO_TYPE && frame.readUInt32BE(12) === size)) &&
    (version !== 3 || (frame[0] === AUDIO_TYPE && frame.readUInt16BE(2) === size));
  return sound ? frame.subarray(HEADER_BYTES[version]) : undefined;
}
