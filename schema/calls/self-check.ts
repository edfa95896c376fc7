import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import * as z from "zod";
import type { SharedSecrets } from "../values/settings.ts";
import { VoiceStatus } from "../values/voice-status.ts";
import type { Call } from "./call.ts";

/** Where the host answers the same question as the edge. */
export const HOST_SELF_CHECK_PATH = "/self-check";

const Fingerprints = z.array(z.string());

/** What the edge or a host reports, so that their clocks and secrets can be compared. */
export const SelfCheck = z.object({
  /** Unix milliseconds. */
  now: z.number(),
  /** In the order of each list, so the first is of the secret that signs. */
  fingerprints: z.object({ WEBHOOK_SECRET: Fingerprints, TOY_SECRET: Fingerprints }),
  /** From a host only. */
  voiceStatus: VoiceStatus.optional(),
});
export type SelfCheck = z.infer<typeof SelfCheck>;

export const selfCheckCall = {
  action: "self-check",
  summary: "The edge's time and fingerprints of its secrets, to compare with a host's",
  request: z.object({}),
  reply: SelfCheck,
} satisfies Call;

export function selfCheck(secrets: SharedSecrets, now: number): SelfCheck {
  const fingerprints = {
    WEBHOOK_SECRET: secrets.WEBHOOK_SECRET.map(fingerprint),
    TOY_SECRET: secrets.TOY_SECRET.map(fingerprint),
  };
  return { now, fingerprints };
}

function fingerprint(secret: string): string {
  return bytesToHex(sha256(utf8ToBytes(`fingerprint.${secret}`))).slice(0, 16);
}
