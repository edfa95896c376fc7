import { createInterface } from "node:readline";
import {
  type CardUid,
  describeUidFault,
  readUid,
  UidFormat,
} from "../../schema/values/card-uid.ts";
import { StationError } from "../errors.ts";
import type { Reader, Tap } from "./reader.ts";

const PORT = { family: "identity-only", name: "unknown chip" } as const;

/** A reader that types a line for each card. Given a UID for a format, it learns from that card. */
export function keyboardReader(
  input: NodeJS.ReadableStream,
  declared: { format: UidFormat } | { knownUid: CardUid },
  say: (line: string) => void,
): Reader {
  return {
    name: "a keyboard-style reader",
    async *taps(signal: AbortSignal): AsyncIterable<Tap> {
      let known = declared;
      if ("knownUid" in known) {
        say(`First tap the card ${known.knownUid}, to show how this reader writes UIDs.`);
      }
      for await (const line of createInterface({ input, signal })) {
        if (line.trim() === "") {
          continue;
        }
        if (line.includes("\0")) {
          throw new StationError(
            "The input looks like UTF-16. Save it as UTF-8, or use cheeko cards import.",
          );
        }
        if ("knownUid" in known) {
          known = { format: calibrate(line, known.knownUid) };
          say(`This reader's format is ${known.format}. Next time: --uid-format ${known.format}`);
          continue;
        }
        const { uid, fault } = readUid(line, known.format);
        yield uid === undefined ? { fault: describeUidFault(line, fault) } : { uid, port: PORT };
      }
    },
    close: () => input.pause(),
  };
}

function calibrate(typed: string, uid: CardUid): UidFormat {
  const fitting = UidFormat.options.filter((format) => readUid(typed, format).uid === uid);
  const [format] = fitting;
  if (format !== undefined && fitting.length === 1) {
    return format;
  }
  const fault = format
    ? `fits ${fitting.join(" and ")}. Calibrate with another card.`
    : `is not ${uid} in any format. It is another card, or the reader types only part of a UID.`;
  throw new StationError(describeUidFault(typed, fault));
}
