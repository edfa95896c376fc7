import { isStereo, packetMs } from "../../audio/opus.ts";

/** After a payload that is not Opus, this many more are looked at with suspicion. */
const WARY_PAYLOADS = 8;

interface SieveHooks {
  accept(sequence: number, opus: Buffer): void;
  reject(sequence: number): void;
}

/**
 * Tells audio from the other things that datagrams hold. Up to half of all random payloads are
 * legal Opus, but one in 70 has a given length and channel count. So a packet like the last one
 * passes at once, and any other waits for the next to show that it is part of a stream.
 */
export class Sieve {
  readonly #hooks: SieveHooks;
  #usual: Shape;
  #doubtful: { sequence: number; opus: Buffer } | undefined;
  #wary = 0;

  /** `announcedMs` is only the first guess at the length of the toy's packets. */
  constructor(announcedMs: number, hooks: SieveHooks) {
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
