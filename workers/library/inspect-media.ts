import type { IFormat } from "music-metadata";
import { ApiError } from "../http/api-error.ts";

export const CONTENT_TYPES = {
  mp3: "audio/mpeg",
  wav: "audio/wav",
  ogg: "audio/ogg",
  jpg: "image/jpeg",
  png: "image/png",
  gif: "image/gif",
  webp: "image/webp",
};
type Extension = keyof typeof CONTENT_TYPES;

interface Inspection {
  extension: Extension;
  durationSeconds: number | null;
}

/** Against the first bytes in hex. SVG is left out, since it can carry a script. */
const IMAGE_SIGNATURES: [Extension, RegExp][] = [
  ["jpg", /^ffd8ff/],
  ["png", /^89504e470d0a1a0a/],
  ["gif", /^474946383[79]61/],
  ["webp", /^52494646.{8}57454250/],
];

/** 65534 marks the extensible header, which editors write for 24-bit samples. */
const PLAIN_SAMPLES = /^(PCM|IEEE_FLOAT)$|65534/;

const ACCEPTED = "Use MP3, uncompressed WAV or Ogg Opus audio, or a JPEG, PNG, GIF or WebP image";

/** What a file is, by its bytes alone. Anything that a toy could not use is refused. */
export async function inspectMedia(bytes: Uint8Array): Promise<Inspection> {
  const start = Array.from(bytes.subarray(0, 12), (byte) => byte.toString(16).padStart(2, "0"));
  const image = IMAGE_SIGNATURES.find(([, signature]) => signature.test(start.join("")));
  if (image) {
    return { extension: image[0], durationSeconds: null };
  }
  const format = await readFormat(bytes);
  const extension = audioExtension(format);
  if (!extension) {
    throw new ApiError(400, `The file is ${describe(bytes, format)}. ${ACCEPTED}`);
  }
  const durationSeconds = Math.round((format?.duration ?? 0) * 1000) / 1000;
  if (!(Number.isFinite(durationSeconds) && durationSeconds > 0)) {
    throw new ApiError(400, "The file has an audio header but no sound. It may be cut short");
  }
  return { extension, durationSeconds };
}

async function readFormat(bytes: Uint8Array): Promise<IFormat | undefined> {
  const { parseBuffer } = await import("music-metadata");
  // An editor that strips an MP3's tags may leave zeros in their place.
  const unpadded = bytes.subarray(bytes.findIndex((byte) => byte !== 0));
  const reading = parseBuffer(unpadded[0] === 0xff ? unpadded : bytes, undefined, {
    duration: true,
    skipCovers: true,
  });
  return (await reading.catch(() => undefined))?.format;
}

function audioExtension(format: IFormat | undefined): Extension | undefined {
  const codec = format?.codec ?? "";
  switch (format?.container) {
    case "MPEG":
      return codec.endsWith("Layer 3") ? "mp3" : undefined;
    case "WAVE":
      return PLAIN_SAMPLES.test(codec) ? "wav" : undefined;
    case "Ogg":
      return codec === "Opus" ? "ogg" : undefined;
    default:
      return undefined;
  }
}

function describe(bytes: Uint8Array, format: IFormat | undefined): string {
  if (bytes.length === 0) {
    return "empty";
  }
  if (format?.codec) {
    return `${format.codec} audio (${format.container})`;
  }
  const opening = new TextDecoder().decode(bytes.subarray(0, 256));
  return /^\s*</.test(opening) ? "a web page or other markup" : "of no format that a toy can use";
}
