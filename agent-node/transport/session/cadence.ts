/** A microphone's first packet leaves about 180 ms after `listen start`. */
const FIRST_PACKET_MS = 220;
/** What a good network may add to one message and not to the next. */
const SLACK_MS = 5;

/** A microphone sends packets as fast as it fills them, which shows when one is missing. */
export class Cadence {
  /** When the next packet would come if it were as quick as the quickest so far. */
  #dueAt = 0;
  #heard = false;

  start(now: number): void {
    this.#dueAt = now + FIRST_PACKET_MS;
    this.#heard = false;
  }

  /** The packets `lost` before this one, and the next, are taken to be as long as it is. */
  packet(now: number, lengthMs: number, lost: number): void {
    this.#dueAt = Math.min(this.#dueAt + lost * lengthMs, now) + lengthMs;
    this.#heard = true;
  }

  /** Whether all that the toy can have sent by now has come. */
  isUpToDate(now: number): boolean {
    return this.#heard && now <= this.#dueAt + SLACK_MS;
  }
}
