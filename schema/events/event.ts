import * as z from "zod";
import { Mac } from "../values/mac.ts";

/** Something that happened on the host, on its way to the edge through the outbox. */
export const HostEvent = z.object({
  id: z.uuid(),
  type: z.string().max(64),
  /** Unix milliseconds. */
  at: z.int().nonnegative(),
  mac: Mac,
  data: z.unknown(),
});
export type HostEvent = z.infer<typeof HostEvent>;

/** One kind of event: its name and the shape of its `data`. */
export interface EventKind<Data extends z.ZodType = z.ZodType> {
  type: string;
  data: Data;
}
