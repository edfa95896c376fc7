import type { SelfCheck } from "../../schema/calls/self-check.ts";

/** Well short of the five minutes at which signatures fail, and well over any answer's delay. */
const MOST_SKEW_MS = 60_000;

/** What the edge or the host says of its own secrets and clock. */
export interface SelfReport {
  fingerprints: SelfCheck["fingerprints"];
  /** Of this machine's clock. */
  aheadMs: number;
}

/** Lists may differ during a rotation, as long as each side accepts what the other signs with. */
export function disagreements(edge: SelfReport, host: SelfReport): string[] {
  const skewMs = Math.abs(edge.aheadMs - host.aheadMs);
  return [
    !accepts(host, edge, "WEBHOOK_SECRET") && "Add the edge's first WEBHOOK_SECRET to the host's.",
    !accepts(edge, host, "WEBHOOK_SECRET") && "Add the host's first WEBHOOK_SECRET to the edge's.",
    !accepts(host, edge, "TOY_SECRET") &&
      "The host will refuse toys: add the edge's first TOY_SECRET to the host's.",
    skewMs > MOST_SKEW_MS &&
      `Their clocks are ${Math.round(skewMs / 1000)} s apart. Turn on NTP for the host.`,
  ].filter((fault) => fault !== false);
}

function accepts(
  receiver: SelfReport,
  signer: SelfReport,
  name: keyof SelfReport["fingerprints"],
): boolean {
  return receiver.fingerprints[name].some((known) => known === signer.fingerprints[name][0]);
}
