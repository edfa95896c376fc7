import { once } from "node:events";
import { ParticipantKind, type RemoteParticipant, Room, RoomEvent } from "@livekit/rtc-node";
import { type Clock, sleep } from "../../platform/clock.ts";
import { Timer } from "../../platform/timer.ts";

/** From the start of joining until the other side is there too. */
const MEETING_TIMEOUT_MS = 20_000;
/** LiveKit does not say when a packet has arrived, and deleting a room drops those on their way. */
const LINGER_MS = 2000;
const MAX_EARLY_PACKETS = 256;

/** One side's connection to a room: ordered data both ways, and one signal for the end. */
export class RoomConnection {
  readonly room = new Room();
  readonly #side: "toy" | "agent";
  readonly #clock: Clock;
  readonly #ending = new AbortController();
  readonly #met = Promise.withResolvers<void>();
  readonly #deadline: Timer;
  readonly #early: Uint8Array[] = [];
  #listener: ((packet: Uint8Array) => void) | undefined;
  #sending = Promise.resolve();

  constructor(side: "toy" | "agent", clock: Clock) {
    this.#side = side;
    this.#clock = clock;
    this.#deadline = new Timer(clock, this.ended);
    this.#deadline.start(MEETING_TIMEOUT_MS, () => this.end("room_timeout"));
    this.ended.addEventListener("abort", () => this.#met.resolve());
    this.room
      .on(RoomEvent.DataReceived, (packet) => this.#receive(packet))
      .on(RoomEvent.ParticipantConnected, () => this.#lookAround())
      .on(RoomEvent.ParticipantDisconnected, (gone) => {
        if (this.isPeer(gone) && !this.#hasPeer) {
          this.end("disconnected");
        }
      })
      .on(RoomEvent.Disconnected, () => this.end("disconnected"));
  }

  /** Aborts when the other side has gone, or never came. */
  get ended(): AbortSignal {
    return this.#ending.signal;
  }

  /** Rejects if the connection ends first. */
  async join(url: string, token: string): Promise<void> {
    const joining = this.room.connect(url, token, { autoSubscribe: true, dynacast: false });
    await Promise.race([joining, whenAborted(this.ended)]);
    if (this.ended.aborted) {
      // The SDK cannot cancel an attempt, which may yet succeed.
      joining.then(() => this.room.disconnect()).catch(() => {});
    }
    this.ended.throwIfAborted();
    this.#lookAround();
  }

  /** Resolves when the other side is there, and rejects if the connection ends first. */
  async meet(): Promise<void> {
    await this.#met.promise;
    this.ended.throwIfAborted();
  }

  isPeer({ kind }: RemoteParticipant): boolean {
    return (kind === ParticipantKind.AGENT) === (this.#side === "toy");
  }

  /** The listener first gets what came before it. */
  listen(listener: (packet: Uint8Array) => void): void {
    this.#listener = listener;
    for (const packet of this.#early.splice(0)) {
      listener(packet);
    }
  }

  /** One packet at a time, in order. Never rejects. */
  send(packet: Uint8Array, topic?: string): Promise<void> {
    this.#sending = this.#sending
      .then(async () => {
        if (!this.ended.aborted) {
          await this.room.localParticipant?.publishData(packet, { reliable: true, topic });
        }
      })
      .catch(() => this.end("disconnected"));
    return this.#sending;
  }

  end(reason: string): void {
    this.#ending.abort(reason);
  }

  /** Gives the other side time to read the last packets and go. */
  linger(): Promise<void> {
    return sleep(this.#clock, LINGER_MS, this.ended);
  }

  async leave(): Promise<void> {
    this.end("disconnected");
    await this.room.disconnect().catch(() => {});
  }

  get #hasPeer(): boolean {
    return this.room.remoteParticipants.values().some((other) => this.isPeer(other));
  }

  #lookAround(): void {
    if (this.#hasPeer) {
      this.#deadline.stop();
      this.#met.resolve();
    }
  }

  #receive(packet: Uint8Array): void {
    if (this.#listener) {
      this.#listener(packet);
    } else if (this.#early.length < MAX_EARLY_PACKETS) {
      this.#early.push(packet);
    }
  }
}

export async function whenAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) {
    await once(signal, "abort");
  }
}
