import * as z from "zod";

/** With no `i` flag, which the pattern in the OpenAPI document could not carry. */
const SPELLINGS =
  /^(?:[0-9A-Fa-f]{12}|[0-9A-Fa-f]{2}([:_-])(?:[0-9A-Fa-f]{2}\1){4}[0-9A-Fa-f]{2})$/;

/** A toy's address, from any usual spelling, as upper-case pairs joined by colons. */
export const Mac = z
  .string()
  .trim()
  .regex(SPELLINGS, "expected a MAC address such as AA:BB:CC:DD:EE:FF")
  .overwrite((text) => (text.toUpperCase().match(/[0-9A-F]{2}/g) ?? []).join(":"))
  .brand<"Mac">();
export type Mac = z.infer<typeof Mac>;

/** The twelve hex digits, as session ids and room names carry them. */
export function macDigits(mac: Mac): string {
  return mac.replaceAll(":", "");
}
