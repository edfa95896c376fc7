import * as z from "zod";

/** How an Opus packet is wrapped in a binary WebSocket frame. */
export const Framing = z.literal([1, 2, 3]);
export type Framing = z.infer<typeof Framing>;

const HEADER_BYTES = { 1: 0, 2: 16, 3: 4 };

export function wrapFrame(framing: Framing, opus: Buffer): Buffer {
  const header = Buffer.alloc(HEADER_BYTES[framing]);
  if (framing === 2) {
    header.writeUInt16BE(framing, 0);
    header.writeUInt32BE(opus.length, 12);
  } else if (framing === 3) {
    header.writeUInt16BE(opus.length, 2);
  }
  return Buffer.concat([header, opus]);
}

/** Undefined unless the header is the one that this framing gives that packet. */
export function unwrapFrame(framing: Framing, frame: Buffer): Buffer | undefined {
  if (frame.length <= HEADER_BYTES[framing]) {
    return undefined;
  }
  const opus = frame.subarray(HEADER_BYTES[framing]);
  switch (framing) {
    case 1:
      return opus;
    case 2: {
      const isAudio = frame.readUInt16BE(0) === framing && frame.readUInt16BE(2) === 0;
      return isAudio && frame.readUInt32BE(12) === opus.length ? opus : undefined;
    }
    case 3:
      return frame[0] === 0 && frame.readUInt16BE(2) === opus.length ? opus : undefined;
  }
}
