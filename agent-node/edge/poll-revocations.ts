import type * as z from "zod";
import type { Notice } from "../../schema/calls/notices.ts";
import { revocationsCall } from "../../schema/calls/revocations.ts";
import { sleep } from "../platform/clock.ts";
import type { Services } from "../services.ts";

const INTERVAL_MS = 30_000;
const RETRY_MS = 2000;
/** The edge may simply be starting too, so the first few failures are not news. */
const FAILURES_BEFORE_WARNING = 5;

/** Catches up on revocations made before this host started, and on any notice that was lost. */
export async function pollRevocations(
  { edge, clock, log }: Pick<Services, "edge" | "clock" | "log">,
  deliver: (notice: Notice) => void,
  signal: AbortSignal,
): Promise<void> {
  let cursor: string | null = null;
  let failures = 0;
  while (!signal.aborted) {
    try {
      const page: z.infer<typeof revocationsCall.reply> = await edge.call(
        revocationsCall,
        { cursor },
        signal,
      );
      for (const toy of page.toys) {
        deliver({ type: "toy.revoked", ...toy });
      }
      cursor = page.cursor;
      failures = 0;
      await sleep(clock, page.more ? 0 : INTERVAL_MS, signal);
    } catch (error) {
      if (++failures === FAILURES_BEFORE_WARNING) {
        log.warn({ cause: String(error) }, "Cannot read revocations from the edge");
      }
      await sleep(clock, RETRY_MS, signal);
    }
  }
}
