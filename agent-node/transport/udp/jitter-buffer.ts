import { isStereo, packetMs } from "../../audio/opus.ts";
import type { CancelTimer, Clock } from "../../platform/clock.ts";

/** How long packets wait for an earlier one before it counts as lost. */
const WAIT_MS = 120;
const MAX_WAITING = 16;
/** A jump of more than this is believed only when a second packet lands near the first. */
const NEAR = 8;
/** Ten minutes of lost audio. No session outlasts that, so a larger jump is damage. */
const MAX_JUMP = 10_000;
/** After a payload that is not Opus, this many more are looked at with suspicion. */
const WARY_PAYLOADS = 8;

/** Puts packets back in order and drops repeats. A packet that is in order is never delayed. */
export class ReorderBuffer {
  readonly #clock: Clock;
  readonly #deliver: (packet: Buffer, lost: number) => void;
  readonly #waiting = new Map<number, Buffer>();
  #next = 1;
  #notAudio: number | undefined;
  #cancelTimer: CancelTimer | undefined;

  /** `lost` is how many packets were given up on just before the one delivered. */
  constructor(clock: Clock, deliver: (packet: Buffer, lost: number) => void) {
    this.#clock = clock;
    this.#deliver = deliver;
  }

  /** Whether a packet with this number would be new and believable. */
  expects(sequence: number): boolean {
    const jump = sequence - this.#next;
    return jump === 0 || (jump > 0 && jump <= MAX_JUMP && !this.#waiting.has(sequence));
  }

  push(sequence: number, packet: Buffer): void {
    if (!this.expects(sequence)) {
      return;
    }
    if (this.#notAudio === this.#next && sequence > this.#next) {
      this.#next += 1;
    }
    this.#waiting.set(sequence, packet);
    if (this.#waiting.has(this.#next)) {
      this.#drain();
      this.#forgetStrays();
    } else if (this.#waiting.size > MAX_WAITING && !this.#skipGap()) {
      this.#waiting.delete(Math.max(...this.#waiting.keys()));
    }
    if (this.#waiting.size > 0) {
      this.#cancelTimer ??= this.#clock.after(WAIT_MS, () => this.flush());
    }
  }

  /** Something other than audio bore this number. Audio may reuse it, but is not waited for. */
  pass(sequence: number): void {
    if (this.#notAudio === this.#next && sequence === this.#next + 1) {
      this.#next += 1;
    }
    this.#notAudio = sequence;
  }

  /** Gives up on the missing packets. */
  flush(): void {
    this.#stopTimer();
    while (this.#skipGap()) {}
  }

  close(): void {
    this.#stopTimer();
    this.#waiting.clear();
  }

  #skipGap(): boolean {
    const [first, second = Infinity] = [...this.#waiting.keys()].sort((a, b) => a - b);
    if (first === undefined || (first - this.#next > NEAR && second - first > NEAR)) {
      return false;
    }
    const lost = first - this.#next;
    this.#next = first;
    this.#drain(lost);
    return true;
  }

  #drain(lostBefore = 0): void {
    this.#stopTimer();
    let lost = lostBefore;
    let packet = this.#waiting.get(this.#next);
    while (packet) {
      this.#waiting.delete(this.#next++);
      this.#deliver(packet, lost);
      lost = 0;
      packet = this.#waiting.get(this.#next);
    }
  }

  /** The stream goes on from here, so what claims to be far ahead of it is damaged. */
  #forgetStrays(): void {
    for (const sequence of this.#waiting.keys()) {
      if (sequence - this.#next > MAX_WAITING) {
        this.#waiting.delete(sequence);
      }
    }
  }

  #stopTimer(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
  }
}

interface FilterHooks {
  accept(sequence: number, opus: Buffer): void;
  reject(sequence: number): void;
}

/**
 * Tells audio from the other things that datagrams hold. Up to half of all random payloads are
 * legal Opus, but one in 70 has a given length and channel count. So a packet like the last one
 * passes at once, and any other waits for the next to show that it is part of a stream.
 */
export class OpusFilter {
  readonly #hooks: FilterHooks;
  #usual: Shape;
  #doubtful: { sequence: number; opus: Buffer } | undefined;
  #wary = 0;

  /** `announcedMs` is only the first guess at the length of the toy's packets. */
  constructor(announcedMs: number, hooks: FilterHooks) {
    this.#usual = { ms: announcedMs, stereo: false };
    this.#hooks = hooks;
  }

  isUsual(payload: Buffer): boolean {
    return hasShape(payload, this.#usual);
  }

  push(sequence: number, payload: Buffer): void {
    const legal = packetMs(payload) > 0;
    this.#wary = legal ? Math.max(0, this.#wary - 1) : WARY_PAYLOADS;
    const usual = this.isUsual(payload);
    if (this.#doubtful?.sequence === sequence) {
      this.#doubtful = undefined;
    } else if (this.#doubtful) {
      this.#settle(this.#wary === 0 || hasShape(payload, shapeOf(this.#doubtful.opus)));
    }
    if (!legal) {
      this.#hooks.reject(sequence);
    } else if (usual || this.isUsual(payload)) {
      this.#accept(sequence, payload);
    } else {
      this.#doubtful = { sequence, opus: payload };
    }
  }

  /** No packet will follow the one in doubt, as when it is the short last one of a turn. */
  flush(): void {
    this.#settle(this.#wary === 0);
  }

  #settle(believed: boolean): void {
    const doubtful = this.#doubtful;
    this.#doubtful = undefined;
    if (doubtful && believed) {
      this.#accept(doubtful.sequence, doubtful.opus);
    } else if (doubtful) {
      this.#hooks.reject(doubtful.sequence);
    }
  }

  #accept(sequence: number, opus: Buffer): void {
    this.#usual = shapeOf(opus);
    this.#hooks.accept(sequence, opus);
  }
}

interface Shape {
  ms: number;
  stereo: boolean;
}

function shapeOf(payload: Buffer): Shape {
  return { ms: packetMs(payload), stereo: isStereo(payload) };
}

function hasShape(payload: Buffer, { ms, stereo }: Shape): boolean {
  return packetMs(payload) === ms && isStereo(payload) === stereo;
}
