import { ApiError } from "../http/api-error.ts";
import { quoted } from "./table.ts";

interface Decoded {
  text: string;
  warnings: string[];
}

const DECLARE = "Save it as CSV UTF-8, or declare its encoding, such as windows-1251 or shift_jis";
/**
 * Western text has an accent here and there. Another script, misread, is nothing but accents,
 * and UTF-8 with one stray byte shows `Ã©` for each `é`.
 */
const NOT_WESTERN = /[\u0080-\uffff]{3}|[\u0080-\u009f]|[\u00c2\u00c3][\u00a0-\u00bf]/;
const NOT_ASCII = /[\u0080-\uffff]/;

export function isEncoding(label: string): boolean {
  try {
    return Boolean(new TextDecoder(label));
  } catch {
    return false;
  }
}

/** What the file marks comes first, then what the caller declares. Lines end in `\n` after. */
export function decodeText(bytes: Uint8Array, declared?: string): Decoded {
  const encoding = markedEncoding(bytes) ?? declared;
  const exact = decodeAs(encoding ?? "utf-8", bytes);
  if (exact === undefined && encoding !== undefined) {
    throw new ApiError(400, `The file is not valid ${encoding}. ${DECLARE}`);
  }
  const text = (exact ?? decodeAs("windows-1252", bytes) ?? "").replace(/\r\n?/g, "\n");
  if (text.includes("\0")) {
    throw new ApiError(400, "The file is neither text nor an xlsx workbook. Save it as CSV UTF-8");
  }
  return { text, warnings: exact === undefined ? [westernWarning(text)] : [] };
}

function markedEncoding([first, second, third, fourth]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) {
    return "utf-8";
  }
  // Without a mark, UTF-16 shows itself by the zero beside each letter of the header.
  if ((first === 0xff && second === 0xfe) || (second === 0 && fourth === 0)) {
    return "utf-16le";
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && third === 0)) {
    return "utf-16be";
  }
  return undefined;
}

function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: false }).decode(bytes);
  } catch {
    return undefined;
  }
}

function westernWarning(text: string): string {
  const foreign = text.search(NOT_WESTERN);
  if (foreign >= 0) {
    const sample = lineAt(text, foreign);
    throw new ApiError(400, `The file is not UTF-8, and as windows-1252 ${sample}. ${DECLARE}`);
  }
  const sample = lineAt(text, text.search(NOT_ASCII));
  return `The file is not UTF-8, so it was read as windows-1252: ${sample}. If that is wrong, declare its encoding`;
}

function lineAt(text: string, index: number): string {
  let line = 1;
  let start = 0;
  for (let end = text.indexOf("\n"); end >= 0 && end < index; end = text.indexOf("\n", start)) {
    line++;
    start = end + 1;
  }
  const [sample = ""] = text.slice(Math.max(start, index - 40), index + 20).split("\n");
  return `line ${line} reads ${quoted(sample)}`;
}
