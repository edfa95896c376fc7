import * as z from "zod";
import { ToyIdentity } from "../values/toy-credentials.ts";
import type { Call } from "./call.ts";

export const revocationsCall = {
  action: "revocations",
  summary: "Toys whose older credentials were revoked, oldest change first",
  /** `cursor` is the one from the last reply, or null to start from the beginning. */
  request: z.object({ cursor: z.string().max(64).nullable() }),
  reply: z.object({
    /** Each toy with the lowest generation that is still good. */
    toys: z.array(ToyIdentity),
    cursor: z.string().nullable(),
    more: z.boolean(),
  }),
} satisfies Call;
