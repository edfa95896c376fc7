import { readUid, UidFormat } from "../../schema/values/card-uid.ts";
import { StationError } from "../errors.ts";
import { keyboardReader } from "./keyboard.ts";
import { Mfrc522 } from "./mfrc522/chip.ts";
import { mfrc522Reader } from "./mfrc522/reader.ts";
import { openSpi } from "./mfrc522/spi.ts";
import { openPcsc } from "./pcsc/service.ts";
import type { Reader } from "./reader.ts";

export const readerFlags = {
  reader: { type: "string" },
  device: { type: "string" },
  gain: { type: "string" },
  "uid-format": { type: "string" },
  calibrate: { type: "string" },
} as const;
type ReaderFlags = { [Name in keyof typeof readerFlags]?: string };

export async function openReader(flags: ReaderFlags, say: (line: string) => void): Promise<Reader> {
  switch (flags.reader) {
    case "mfrc522": {
      const gain = Mfrc522.gainSetting(flags.gain);
      return mfrc522Reader(await Mfrc522.start(openSpi(flags.device), gain));
    }
    case "pcsc":
      return openPcsc(flags.device);
    case "keyboard":
      return keyboardReader(process.stdin, declaredBy(flags), say);
    default:
      throw new StationError("Name the reader: --reader mfrc522, pcsc or keyboard.");
  }
}

function declaredBy(flags: ReaderFlags): Parameters<typeof keyboardReader>[1] {
  if (flags.calibrate !== undefined) {
    const { uid, fault } = readUid(flags.calibrate, "hex");
    if (uid === undefined) {
      throw new StationError(`--calibrate takes a card's UID in hex, and this ${fault}.`);
    }
    return { knownUid: uid };
  }
  const format = UidFormat.safeParse(flags["uid-format"]).data;
  if (format === undefined) {
    throw new StationError(
      `Say how the reader writes UIDs with --uid-format (${UidFormat.options.join(", ")}), ` +
        "or find out with --calibrate and the UID of a card that you have.",
    );
  }
  return { format };
}
