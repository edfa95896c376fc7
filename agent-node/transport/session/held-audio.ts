import { packetMs } from "../../audio/opus.ts";

/** Audio from outside a turn joins the next one if that begins this soon. */
const HOLD_MS = 3000;
const MAX_HELD_MS = 12_000;
const MAX_HELD_BYTES = 300_000;
/** Audio that comes after this much silence is no longer the tail of what came before. */
const PAUSE_MS = 500;

/** A toy's packet, the number lost just before it, and when it came. */
export interface HeardPacket {
  opus: Buffer;
  lost: number;
  at: number;
}

/** The latest stretch of held audio. */
export interface HeldRun {
  /** It followed a turn with no pause, so it cannot be the recording of a wake word. */
  trailsTurn: boolean;
  startedAt: number;
  lastAt: number;
  lengthMs: number;
}

/** Audio that came outside a turn, kept until it is known to be a turn or a wake word. */
export class HeldAudio {
  #packets: HeardPacket[] = [];
  #lengthMs = 0;
  #bytes = 0;
  #run: HeldRun | undefined;

  /** Undefined when nothing has come for too long to matter. */
  run(now: number): HeldRun | undefined {
    return this.#run && now - this.#run.lastAt <= HOLD_MS ? this.#run : undefined;
  }

  /** `turnEndedAt` is when the last turn ended, if one has. Past the limits, the oldest goes. */
  add(packet: HeardPacket, turnEndedAt = -Infinity): HeldRun {
    const { at, opus } = packet;
    let run = this.run(at);
    if (!run || (run.trailsTurn && at - run.lastAt >= PAUSE_MS)) {
      run = { trailsTurn: at - turnEndedAt < PAUSE_MS, startedAt: at, lastAt: at, lengthMs: 0 };
    }
    this.#run = { ...run, lastAt: at, lengthMs: run.lengthMs + packetMs(opus) };
    this.#packets.push(packet);
    this.#count(packet, 1);
    while (this.#lengthMs > MAX_HELD_MS || this.#bytes > MAX_HELD_BYTES) {
      this.#count(this.#packets.shift() ?? packet, -1);
    }
    return this.#run;
  }

  /** Empties the store. Gives the packets that are recent, and any others that came `since`. */
  take(now: number, since = now): HeardPacket[] {
    const oldest = Math.min(now - HOLD_MS, since);
    const packets = this.#packets.filter(({ at }) => at >= oldest);
    this.clear();
    return packets;
  }

  clear(): void {
    this.#packets = [];
    this.#lengthMs = 0;
    this.#bytes = 0;
    this.#run = undefined;
  }

  #count({ opus }: HeardPacket, sign: 1 | -1): void {
    this.#lengthMs += sign * packetMs(opus);
    this.#bytes += sign * opus.length;
  }
}
