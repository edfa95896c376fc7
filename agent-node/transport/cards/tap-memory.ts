import type { Clock } from "../../platform/clock.ts";
import type { LinkEvent } from "../link.ts";

export type CardEvent = Extract<LinkEvent, { type: "card" }>;

/** Reads of one card that follow each other within this time are one tap. */
export const SAME_TAP_MS = 1500;
/** Longer than a toy waits for the answer to its hello. */
const HOLD_MS = 15_000;

/** A toy's last voice card: to play a slow tap once, and to keep a card until the toy's hello. */
export class TapMemory {
  readonly #clock: Clock;
  #last: { key: string; at: number } | undefined;
  #held: { event: CardEvent; at: number } | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Notes a card that was read at `readAt`, and tells whether that read belongs to the last tap. */
  isRepeat(event: CardEvent, readAt: number): boolean {
    const key = `${event.card.rfidUid}/${event.sequence}`;
    const repeat = this.#last?.key === key && readAt - this.#last.at < SAME_TAP_MS;
    this.#last = { key, at: this.#clock.elapsed() };
    return repeat;
  }

  hold(event: CardEvent): void {
    this.#held = { event, at: this.#clock.elapsed() };
  }

  takeHeld(): CardEvent | undefined {
    const held = this.#held;
    const now = this.#clock.elapsed();
    this.#held = undefined;
    if (!held || now - held.at > HOLD_MS) {
      return undefined;
    }
    // A toy may name the card again once its session is open.
    this.isRepeat(held.event, now);
    return held.event;
  }

  /** The child has moved on to another kind of card. */
  forget(): void {
    this.#last = undefined;
    this.#held = undefined;
  }
}
