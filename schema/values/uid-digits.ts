/** Whole bytes as upper-case hex, or why the text gives none. */
export type Digits = { hex: string; fault?: undefined } | { fault: string };

/** In bytes. */
export const UID_LENGTHS = [4, 7, 8, 10];

const SEPARATORS = /[\s:;,._\u2010-\u2015-]+/;

export function reverseBytes(hex: string): string {
  return (hex.match(/../g) ?? []).reverse().join("");
}

export function readHex(text: string): Digits {
  const groups = text.split(SEPARATORS).map((group) => group.replace(/^0x/i, ""));
  if (!groups.every((group) => /^[0-9a-f]+$/i.test(group))) {
    return { fault: "is not hex: expected bytes such as 04:A3:B2:C1, with or without separators" };
  }
  // Between separators, a lone digit can only be a byte that lost its leading zero.
  if (groups.length > 1 && groups.every((group) => group.length <= 2)) {
    const pairs = groups.map((group) => group.padStart(2, "0"));
    return { hex: pairs.join("").toUpperCase() };
  }
  if (groups.every((group) => group.length % 2 === 0)) {
    return { hex: groups.join("").toUpperCase() };
  }
  const cause = /^\d+$/.test(groups.join(""))
    ? "it is decimal and needs a declared format, or a spreadsheet dropped a leading zero"
    : "a zero was dropped, and it could belong to any byte";
  return { fault: `is ambiguous: its digits do not make whole bytes, so ${cause}` };
}

/**
 * High byte first. A number does not say how many zero bytes lead it, so one too large for
 * `width` bytes is taken only if it fills a longer UID exactly.
 */
export function readDecimal(text: string, width: 4 | 5): Digits {
  if (!/^\d+$/.test(text)) {
    return { fault: "is not a whole decimal number" };
  }
  const digits = BigInt(text).toString(16).toUpperCase();
  const length = Math.max(width, Math.ceil(digits.length / 2));
  if (length === width || (width === 4 && UID_LENGTHS.includes(length))) {
    return { hex: digits.padStart(length * 2, "0") };
  }
  const hint = length === 5 ? ". A 40-bit number is decimal-bcc-be or decimal-bcc-le" : "";
  return { fault: `is a number of ${length} bytes, which does not fit this format${hint}` };
}

export function readDecimalBytes(text: string): Digits {
  const groups = text.split(SEPARATORS);
  if (groups.length === 1 && /^\d+$/.test(text)) {
    return { fault: "is ambiguous: decimal bytes without separators split in several ways" };
  }
  if (!groups.every((group) => /^\d{1,3}$/.test(group) && Number(group) < 256)) {
    return { fault: "is not a list of numbers from 0 to 255, such as 4-163-178-193" };
  }
  const pairs = groups.map((group) => Number(group).toString(16).padStart(2, "0"));
  return { hex: pairs.join("").toUpperCase() };
}
