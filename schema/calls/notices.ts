import * as z from "zod";
import { Mac } from "../values/mac.ts";
import { ToyIdentity } from "../values/toy-credentials.ts";

/** Where the host takes notices. */
export const NOTICE_PATH = "/webhooks";

/** What the edge tells the host, by signed webhook. */
export const Notice = z.discriminatedUnion("type", [
  /** Credentials below this generation are void. */
  ToyIdentity.extend({ type: z.literal("toy.revoked") }),
  /** The toy's character, child or settings changed. */
  z.object({ type: z.literal("toy.changed"), mac: Mac }),
  z.object({ type: z.literal("character.changed"), characterId: z.int() }),
  z.object({ type: z.literal("child.changed"), childId: z.int() }),
  z.object({ type: z.literal("child.erased"), childId: z.int() }),
]);
export type Notice = z.infer<typeof Notice>;
