import { Allowance } from "./allowance.ts";
import { TapMemory } from "./cards/tap-memory.ts";
import type { BridgeContext } from "./context.ts";
import { CARD_RATE, COUNTED_TAP_RATE, MESSAGE_RATE } from "./limits.ts";

/** What outlives a connection, so that reconnecting neither resets a limit nor loses a card. */
export interface ToyHistory {
  messages: Allowance;
  hellos: Allowance;
  /** Keeps a toy that is stuck in a loop from filling the log. */
  helloWarnings: Allowance;
  lookups: Allowance;
  /** Keeps a faulty reader from filling the outbox. */
  countedTaps: Allowance;
  taps: TapMemory;
}

export function newHistory({ clock, settings }: BridgeContext): ToyHistory {
  const hellos = settings.HELLOS_PER_MINUTE;
  return {
    messages: new Allowance(clock, MESSAGE_RATE),
    hellos: new Allowance(clock, { burst: hellos, perSecond: hellos / 60 }),
    helloWarnings: new Allowance(clock, { burst: 1, perSecond: 1 / 60 }),
    lookups: new Allowance(clock, CARD_RATE),
    countedTaps: new Allowance(clock, COUNTED_TAP_RATE),
    taps: new TapMemory(clock),
  };
}
