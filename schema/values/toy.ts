import * as z from "zod";

export const Transport = z.enum(["mqtt", "websocket"]);
export type Transport = z.infer<typeof Transport>;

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
