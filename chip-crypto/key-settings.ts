import * as z from "zod";

/** A key in a setting. The fault never quotes it. */
export function hexBytes(length: number): z.ZodString {
  const digits = 2 * length;
  return z.string().regex(new RegExp(`^[0-9A-Fa-f]{${digits}}$`), `expected ${digits} hex digits`);
}

export const AesKey = hexBytes(16).regex(/[^0]/, "is the factory key, which proves nothing");
