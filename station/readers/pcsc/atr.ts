import { toHex } from "../../bytes.ts";
import type { ClassicPort } from "../reader.ts";

/** The family of a card, as a PC/SC reader's answer to reset tells it. */
export type AtrKind =
  | { family: "classic"; size: ClassicPort["size"] }
  | { family: "ultralight" }
  | { family: "felica" }
  | { family: "iso14443-4" }
  | { family: "identity-only"; name: string };

export const ISO_15693 = "ISO 15693 tag";

/** A reader makes up a memory card's ATR from its standard and name, by PC/SC part 3. */
const MEMORY_CARD = /^3B8F8001804F0CA000000306(..)(....)/;

const BY_STANDARD: Record<string, AtrKind> = {
  "0B": { family: "identity-only", name: ISO_15693 },
  "11": { family: "felica" },
};

const BY_NAME: Record<string, AtrKind> = {
  "0001": { family: "classic", size: "1K" },
  "0002": { family: "classic", size: "4K" },
  "0026": { family: "classic", size: "Mini" },
  "0003": { family: "ultralight" },
  "003A": { family: "ultralight" },
  "003B": { family: "felica" },
  F011: { family: "felica" },
  F012: { family: "felica" },
};

export function kindOf(atr: Buffer): AtrKind {
  const [, standard, name] = MEMORY_CARD.exec(toHex(atr)) ?? [];
  if (standard === undefined || name === undefined) {
    return { family: "iso14443-4" };
  }
  const unknown = { family: "identity-only", name: `memory card (PC/SC name ${name})` } as const;
  return BY_STANDARD[standard] ?? BY_NAME[name] ?? unknown;
}
