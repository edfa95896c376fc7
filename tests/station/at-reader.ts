import { Mfrc522 } from "../../station/readers/mfrc522/chip.ts";
import { mfrc522Reader } from "../../station/readers/mfrc522/reader.ts";
import { findReader } from "../../station/readers/pcsc/service.ts";
import { CardKeys } from "../../station/settings.ts";
import { Mfrc522Chip } from "../stand-ins/mfrc522.ts";
import { ACR122U, PART_3, pcscService } from "../stand-ins/pcsc.ts";

export const LABEL_KEY = "00112233445566778899AABBCCDDEEFF";
export const READERS = ["MFRC522", ACR122U, PART_3];

/** Runs a task at a simulated reader until the taps run out, and gives what the station said. */
export async function atReader(name, taps, task, { keys = {}, chip = {}, onLine } = {}) {
  const stop = new AbortController();
  const onDone = () => stop.abort();
  const reader =
    name === "MFRC522"
      ? mfrc522Reader(await Mfrc522.start(new Mfrc522Chip(taps, { ...chip, onDone }), 0x40))
      : await findReader(pcscService(name, taps, onDone));
  const lines = [];
  const say = (line) => {
    lines.push(line.trim());
    onLine?.(line);
  };
  const { signal } = stop;
  await task({
    reader,
    keys: CardKeys.parse({ LABEL_KEY, ...keys }),
    count: Infinity,
    signal,
    say,
  });
  reader.close();
  return lines;
}
