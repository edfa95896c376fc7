import { toHex } from "../bytes.ts";

/** One line of memory. A card's bytes never reach the terminal as control characters. */
export function dumpLine(address: number, data: Buffer): string {
  const text = data.toString("latin1").replace(/[^\x20-\x7e]/g, ".");
  return `${String(address).padStart(4)}  ${toHex(data).replace(/.{8}(?!$)/g, "$& ")}  ${text}`;
}
