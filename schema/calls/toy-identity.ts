import * as z from "zod";
import { Mac } from "../values/mac.ts";
import { ToyIdentity } from "../values/toy-credentials.ts";
import type { Call } from "./call.ts";

export const toyIdentityCall = {
  action: "toy-identity",
  summary: "The identity of a toy that a gateway names; 403 for an unknown or inactive toy",
  request: z.object({ mac: Mac }),
  reply: ToyIdentity,
} satisfies Call;
