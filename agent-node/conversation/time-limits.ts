import type { Clock } from "../platform/clock.ts";
import { Timer } from "../platform/timer.ts";
import type { ConversationSettings } from "./settings.ts";
import type { Floor } from "./skill.ts";

const RECHECK_MS = 1000;
/** Long enough to finish a sentence or get an answer, and too short for noise to live on. */
const GRACE_MS = 30_000;

/** The limit that has run out. It is also the reason that the link closes with. */
export type Expiry = "inactivity_timeout" | "time_limit";

interface TimeLimitParts {
  clock: Clock;
  signal: AbortSignal;
  settings: ConversationSettings;
  floor(): Floor;
  onExpire(reason: Expiry): void;
}

/** The idle limit and the longest conversation. */
export class TimeLimits {
  readonly #parts: TimeLimitParts;
  readonly #idle: Timer;
  readonly #cap: Timer;

  constructor(parts: TimeLimitParts) {
    this.#parts = parts;
    this.#idle = new Timer(parts.clock, parts.signal);
    this.#cap = new Timer(parts.clock, parts.signal);
    this.#cap.start(parts.settings.CONVERSATION_MAX_MINUTES * 60_000, () => this.#capDue(0));
    this.touch();
  }

  touch(): void {
    this.#idle.start(this.#parts.settings.CONVERSATION_IDLE_SECONDS * 1000, () => this.#idleDue(0));
  }

  get #midTurn(): boolean {
    const { child, toy } = this.#parts.floor();
    return child === "talking" || toy !== "idle";
  }

  #idleDue(overdueMs: number): void {
    if (!["idle", "thinking"].includes(this.#parts.floor().toy)) {
      this.touch();
    } else if (this.#midTurn && overdueMs < GRACE_MS) {
      this.#idle.start(RECHECK_MS, () => this.#idleDue(overdueMs + RECHECK_MS));
    } else {
      this.#parts.onExpire("inactivity_timeout");
    }
  }

  #capDue(overdueMs: number): void {
    if (this.#midTurn && overdueMs < GRACE_MS) {
      this.#cap.start(RECHECK_MS, () => this.#capDue(overdueMs + RECHECK_MS));
    } else {
      this.#parts.onExpire("time_limit");
    }
  }
}
