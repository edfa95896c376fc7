import { packetMs } from "../audio/opus.ts";
import { FULL_PACKET_MS } from "./limits.ts";

const PING = Buffer.from("ping:");

/** A hole-punch or keep-alive. Its first letter makes it legal Opus, so it is known by name. */
export function isPing(payload: Buffer): boolean {
  return PING.equals(payload.subarray(0, PING.length));
}

/** How much of one packet's allowance this payload leaves unused, by being short audio. */
export function unusedShare(payload: Buffer): number {
  const ms = isPing(payload) ? 0 : packetMs(payload);
  return ms > 0 ? Math.max(0, 1 - ms / FULL_PACKET_MS) : 0;
}
