import * as z from "zod";

/** How a toy connects to the host. */
export const Transport = z.enum(["mqtt", "websocket"]);
export type Transport = z.infer<typeof Transport>;

/** Whether a toy converses, plays music or tells stories. */
export const ToyMode = z.enum(["conversation", "music", "story"]);
export type ToyMode = z.infer<typeof ToyMode>;

function knownTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat("en", { timeZone });
    return true;
  } catch {
    return false;
  }
}

export const TimeZone = z
  .string()
  .max(64)
  .refine(knownTimeZone, "expected a time zone name such as Asia/Kolkata");
