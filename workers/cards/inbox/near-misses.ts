import { readUid, UidFormat } from "../../../schema/values/card-uid.ts";
import { reverseBytes, UID_LENGTHS } from "../../../schema/values/uid-digits.ts";

/** An enrolled card that a tap may have been. */
export interface Suspect {
  /** Its whole UID, or only the start of it. */
  digits: string;
  isWhole: boolean;
  explanation: string;
}

/** More would match cards by chance, and is rare in a real UID. */
const MOST_DROPPED_ZEROS = 2;

/** The UIDs that the usual faults of readers would turn into this text, likeliest first. */
export function suspectsFor(tapped: string): Suspect[] {
  const { uid } = readUid(tapped, "hex");
  const suspects = uid ? misreadUid(uid) : misreadText(tapped);
  const decimals = UidFormat.options
    .filter((format) => format.startsWith("decimal"))
    .flatMap((format) => {
      const reading = readUid(tapped, format).uid;
      return reading ? [whole(reading, `The tap is this card's UID written as ${format}`)] : [];
    });
  return [...suspects, ...decimals].filter(({ digits, isWhole }) => !isWhole || digits !== uid);
}

function misreadUid(uid: string): Suspect[] {
  const reversed = whole(reverseBytes(uid), "The tap is the reverse of this card's UID");
  if (uid.length > 8) {
    const parts = [uid.slice(0, 14), uid.slice(0, 8), uid.slice(-8)];
    const explanation = "This card was enrolled with only a part of the tapped UID";
    const enrolledParts = [...parts, ...parts.map(reverseBytes)].map((part) =>
      whole(part, explanation),
    );
    return [reversed, ...enrolledParts, startOf(uid)];
  }
  const firstLevel = uid.startsWith("88") ? [startOf(uid.slice(2))] : [];
  return [reversed, ...firstLevel, startOf(uid), startOf(reverseBytes(uid))];
}

function misreadText(text: string): Suspect[] {
  const unpadded = UID_LENGTHS.filter((bytes) => bytes * 2 - text.length <= MOST_DROPPED_ZEROS)
    .flatMap((bytes) => splits(text, bytes, 16))
    .map((uid) => whole(uid, "The tap is this card's UID with the leading zero of a byte dropped"));
  const joined = splits(text, 4, 10).map((uid) =>
    whole(uid, "The tap is this card's UID as decimal bytes with no separators"),
  );
  return [...unpadded, ...joined];
}

/** Every way to read the text as so many bytes, each written without leading zeros. */
function splits(text: string, bytes: number, radix: 10 | 16): string[] {
  if (bytes === 0 || text === "") {
    return bytes === 0 && text === "" ? [""] : [];
  }
  return [1, 2, 3].flatMap((width) => {
    const byte = Number.parseInt(text.slice(0, width), radix);
    const written = byte.toString(radix).toUpperCase();
    if (!(byte < 256) || written.length !== width || !text.startsWith(written)) {
      return [];
    }
    const pair = byte.toString(16).toUpperCase().padStart(2, "0");
    return splits(text.slice(width), bytes - 1, radix).map((rest) => pair + rest);
  });
}

function whole(digits: string, explanation: string): Suspect {
  return { digits, isWhole: true, explanation };
}

function startOf(digits: string): Suspect {
  return { digits, isWhole: false, explanation: "The tap holds only the start of this card's UID" };
}
