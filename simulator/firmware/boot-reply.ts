import * as z from "zod";
import { skippable } from "./messages.ts";

const text = skippable(z.string());

/** The parts of a boot check's reply that the firmware reads. */
export const BootReply = z.object({
  server_time: skippable(
    z.object({ timestamp: z.number(), timezone_offset: skippable(z.number()) }),
  ),
  firmware: skippable(
    z.object({ version: z.string(), url: z.string(), force: skippable(z.number()) }),
  ),
  mqtt: skippable(z.looseObject({})),
  websocket: skippable(z.looseObject({})),
  activation: skippable(z.object({ code: text, message: text, challenge: text })),
});
export type BootReply = z.infer<typeof BootReply>;
