import type { Duplex } from "node:stream";
import type { CancelTimer, Clock } from "../../platform/clock.ts";
import { MAX_UNAUTHENTICATED_CONNECTIONS, MQTT_CONNECT_TIMEOUT_MS } from "../limits.ts";

/** The sockets that have not yet logged in, bounded in number and in time. */
export class Lobby {
  readonly #clock: Clock;
  readonly #waiting = new Map<Duplex, CancelTimer>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  enter(socket: Duplex): void {
    // The oldest makes way, so that idle sockets cannot lock out toys, which log in at once.
    const [oldest] = this.#waiting.keys();
    if (oldest && this.#waiting.size >= MAX_UNAUTHENTICATED_CONNECTIONS) {
      this.leave(oldest);
      oldest.destroy();
    }
    const cancelTimeout = this.#clock.after(MQTT_CONNECT_TIMEOUT_MS, () => socket.destroy());
    this.#waiting.set(socket, cancelTimeout);
    socket.once("close", () => this.leave(socket));
  }

  leave(socket: Duplex): void {
    this.#waiting.get(socket)?.();
    this.#waiting.delete(socket);
  }

  close(): void {
    for (const socket of this.#waiting.keys()) {
      socket.destroy();
    }
  }
}
