import { Decoder, Encoder } from "@evan/opus";
import * as z from "zod";

export const MICROPHONE_RATE = 16_000;
export const FRAME_MS = 60;
const FRAME_BYTES = (MICROPHONE_RATE * FRAME_MS * 2) / 1000;

/** What the server's hello says of the audio that it will send. */
export const AudioParams = z
  .object({
    sample_rate: z.literal([8_000, 12_000, 16_000, 24_000, 48_000]).catch(24_000),
    frame_duration: z.number().positive().catch(FRAME_MS),
  })
  .catch({ sample_rate: 24_000, frame_duration: FRAME_MS });
export type AudioParams = z.infer<typeof AudioParams>;

/** 16 kHz PCM as the frames a toy sends. Encode once when many toys say the same thing. */
export function encodeSpeech(pcm: Buffer, { dtx = false } = {}): Buffer[] {
  const encoder = new Encoder({ channels: 1, sample_rate: MICROPHONE_RATE, application: "voip" });
  encoder.complexity = 0;
  encoder.dtx = dtx;
  return Array.from({ length: Math.ceil(pcm.length / FRAME_BYTES) }, (_, index) => {
    const frame = Buffer.alloc(FRAME_BYTES);
    pcm.copy(frame, 0, index * FRAME_BYTES);
    return Buffer.from(encoder.encode(frame));
  });
}

/** A quiet room: a few small frames, then mostly frames of one byte. */
export const QUIET_FRAMES = encodeSpeech(Buffer.alloc(FRAME_BYTES * 16), { dtx: true });

export function decodeFrames(frames: Buffer[], rate: AudioParams["sample_rate"]): Buffer {
  const decoder = new Decoder({ channels: 1, sample_rate: rate });
  return Buffer.concat(
    frames.map((frame) => {
      try {
        return Buffer.from(decoder.decode(frame));
      } catch {
        // The firmware skips a frame that it cannot decode.
        return Buffer.alloc(0);
      }
    }),
  );
}

/** How long a packet plays, from its table of contents (RFC 6716, section 3.1). */
export function packetMs([contents, frameCount = 0]: Buffer): number {
  if (contents === undefined) {
    return 0;
  }
  const configuration = contents >> 3;
  const hybridOrCelt = configuration < 16 ? [10, 20] : [2.5, 5, 10, 20];
  const sizes = configuration < 12 ? [10, 20, 40, 60] : hybridOrCelt;
  const frames = [1, 2, 2, frameCount & 0x3f][contents & 3];
  return (sizes[configuration % sizes.length] ?? 0) * (frames ?? 0);
}
