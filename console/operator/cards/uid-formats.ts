import type { UidFormat } from "../../../schema/values/card-uid.ts";

const NAMES: Record<UidFormat, string> = {
  hex: "Hex",
  "hex-reversed": "Hex, last byte first",
  "decimal-le": "Decimal, low byte first (most USB readers)",
  "decimal-be": "Decimal, high byte first",
  "decimal-bcc-be": "Decimal with check byte, high first",
  "decimal-bcc-le": "Decimal with check byte, low first",
  "decimal-bytes": "Each byte in decimal",
};

/** Undeclared, a UID is read as hex unless it could as well be decimal. */
export const UID_FORMATS: [string, string][] = [["", "Not declared"], ...Object.entries(NAMES)];
