import * as z from "zod";
import {
  type Digits,
  readDecimal,
  readDecimalBytes,
  readHex,
  reverseBytes,
  UID_LENGTHS,
} from "./uid-digits.ts";

/** A card's identity: 4, 7, 8 or 10 bytes as upper-case hex, in the order that the card sends. */
export type CardUid = string & z.$brand<"CardUid">;

/** How a reader or a list writes its UIDs. `le` is low byte first, `be` high byte first. */
export const UidFormat = z.enum([
  "hex",
  "hex-reversed",
  "decimal-le",
  "decimal-be",
  "decimal-bcc-le",
  "decimal-bcc-be",
  "decimal-bytes",
]);
export type UidFormat = z.infer<typeof UidFormat>;

/** A fault reads on from the text that it is about: `"EDBA996" is ambiguous: ...`. */
export type UidReading = { uid: CardUid; fault?: undefined } | { uid?: undefined; fault: string };

const MAX_UID_TEXT = 100;

/** Needs no more reading. Ten bytes do, since they may be two cascade levels. */
const PLAIN = /^(?:[0-9A-F]{8}|[0-9A-F]{14}|[0-9A-F]{16})$/;
/** `49018E23` is a good UID. Only a point or a sign shows that a spreadsheet has rewritten one. */
const SCIENTIFIC = /^\d+(?:[.,]\d+E[+-]?|E\+)\d+$/i;
const WEDGE_NUMBER = /^\d{10}$/;

const READERS: Record<UidFormat, (text: string) => Digits> = {
  hex: readHex,
  "hex-reversed": (text) => reversed(readHex(text)),
  "decimal-le": (text) => reversed(readDecimal(text, 4)),
  "decimal-be": (text) => readDecimal(text, 4),
  "decimal-bcc-le": (text) => reversed(readDecimal(text, 5)),
  "decimal-bcc-be": (text) => readDecimal(text, 5),
  "decimal-bytes": readDecimalBytes,
};

/** Reads a UID. With no format it takes hex, but refuses what is as likely to be decimal. */
export function readUid(written: string, format?: UidFormat): UidReading {
  if ((format ?? "hex") === "hex" && PLAIN.test(written)) {
    return { uid: written as CardUid };
  }
  const text = written.trim();
  if (text === "" || text.length > MAX_UID_TEXT) {
    return { fault: text === "" ? "is empty" : `is longer than ${MAX_UID_TEXT} characters` };
  }
  if (SCIENTIFIC.test(text)) {
    return {
      fault:
        "was turned into scientific notation by a spreadsheet, and its digits are lost. " +
        "Format the column as text and enter it again",
    };
  }
  if (format === undefined && WEDGE_NUMBER.test(text)) {
    return {
      fault:
        "is ambiguous: ten digits may be a reader's decimal number in either byte order, or hex. " +
        "Declare the format, such as decimal-le",
    };
  }
  const digits = READERS[format ?? "hex"](text);
  return digits.fault === undefined ? withoutFraming(digits.hex) : digits;
}

/** As `readUid`, and also refuses what a card may send but does not identify it. */
export function readUidToEnrol(written: string, format?: UidFormat): UidReading {
  const reading = readUid(written, format);
  const fault = reading.uid && whyNoIdentity(reading.uid);
  return fault ? { fault } : reading;
}

function whyNoIdentity(uid: CardUid): string | undefined {
  if (/^08.{6}$/.test(uid)) {
    return "is a random UID: a four-byte UID that starts with 08 changes at every tap";
  }
  if (/^88.{6}$/.test(uid)) {
    return "is only the start of a longer UID, which many cards share: the reader stopped early";
  }
  return undefined;
}

/** A UID in any hex spelling. */
export const CardUid = z
  .string()
  .transform((text, context) => {
    const { uid, fault } = readUid(text);
    if (uid === undefined) {
      context.addIssue(describeUidFault(text, fault));
    }
    return uid ?? z.NEVER;
  })
  .meta({ example: "04A3B2C1D00000" });

export function describeUidFault(text: string, fault: string): string {
  return `${JSON.stringify(text.slice(0, MAX_UID_TEXT))} ${fault}`;
}

/** The check byte (BCC) of ISO 14443A: the XOR of the bytes before it. */
export function checkByte(hex: string): string {
  const bytes = (hex.match(/../g) ?? []).map((pair) => Number.parseInt(pair, 16));
  const sum = bytes.reduce((xor, byte) => xor ^ byte, 0);
  return sum.toString(16).toUpperCase().padStart(2, "0");
}

function reversed(digits: Digits): Digits {
  return digits.fault === undefined ? { hex: reverseBytes(digits.hex) } : digits;
}

/** Drops the check bytes and cascade tags that some drivers pass on with a UID. */
function withoutFraming(hex: string): UidReading {
  const levels = /^(?:.{10}){1,3}$/.test(hex) ? (hex.match(/.{10}/g) ?? []) : [];
  const last = levels.pop();
  const isCascade = levels.every((level) => level.startsWith("88") && checkByte(level) === "00");
  if (last !== undefined && isCascade && checkByte(last) === "00") {
    const leading = levels.map((level) => level.slice(2, 8));
    return { uid: (leading.join("") + last.slice(0, 8)) as CardUid };
  }
  if (UID_LENGTHS.includes(hex.length / 2)) {
    return { uid: hex as CardUid };
  }
  const hint = /^\d{11,}$/.test(hex) ? ". It may be decimal, which needs a declared format" : "";
  return hex.length === 10
    ? { fault: "has 5 bytes, and the fifth is not the check byte (BCC) of the other four" }
    : { fault: `has ${hex.length / 2} bytes, but a UID has 4, 7, 8 or 10${hint}` };
}
