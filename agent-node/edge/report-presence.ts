import { randomUUID } from "node:crypto";
import { PRESENCE_INTERVAL_MS, presenceCall } from "../../schema/calls/presence.ts";
import { sleep } from "../platform/clock.ts";
import type { Services } from "../services.ts";

const LOOK_EVERY_MS = 3000;
const FAREWELL_MS = 1000;

interface Counts {
  toys: number;
  sessions: number;
}

/**
 * Tells the edge how many toys are here: soon after a change, and regularly without one. It skips
 * the outbox, since a count that arrives late is wrong.
 */
export async function reportPresence(
  { edge, clock, log }: Pick<Services, "edge" | "clock" | "log">,
  countNow: () => Counts,
  signal: AbortSignal,
): Promise<void> {
  const hostId = randomUUID();
  let last: (Counts & { at: number }) | undefined;

  async function send(counts: Counts | null, until: AbortSignal): Promise<void> {
    try {
      await edge.call(presenceCall, { hostId, counts }, until);
      last = counts ? { ...counts, at: clock.elapsed() } : undefined;
    } catch (error) {
      log.debug({ cause: String(error) }, "Cannot report presence to the edge");
    }
  }

  while (!signal.aborted) {
    await sleep(clock, LOOK_EVERY_MS, signal);
    const { toys, sessions } = countNow();
    const known =
      last?.toys === toys &&
      last.sessions === sessions &&
      clock.elapsed() - last.at < PRESENCE_INTERVAL_MS;
    if (!known && !signal.aborted) {
      await send({ toys, sessions }, signal);
    }
  }
  if (last) {
    await send(null, AbortSignal.timeout(FAREWELL_MS));
  }
}
