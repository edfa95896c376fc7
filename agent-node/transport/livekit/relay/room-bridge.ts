import { newRoomName } from "../../../../schema/calls/rooms.ts";
import type { Services } from "../../../services.ts";
import type { Link, LinkEvent } from "../../link.ts";
import { whenAborted } from "../aborted.ts";
import { Seat } from "../seat.ts";
import type { LiveKitServer } from "../server.ts";
import { ToyEnd } from "./toy-end.ts";

/** Gives each of the bridge's links a room of its own, and calls an agent to it. */
export class RoomBridge {
  readonly #server: LiveKitServer;
  readonly #services: Services;
  readonly #stays = new Set<Promise<void>>();

  constructor(server: LiveKitServer, services: Services) {
    this.#server = server;
    this.#services = services;
  }

  open(link: Link): (event: LinkEvent) => void {
    const seat = new Seat("toy", this.#services.clock);
    const end = new ToyEnd(link, seat, this.#services);
    const stay = this.#stay(link, seat).finally(() => this.#stays.delete(stay));
    this.#stays.add(stay);
    return (event) => end.forward(event);
  }

  /** Waits for the rooms of links that the bridge has closed. */
  async close(): Promise<void> {
    await Promise.all(this.#stays);
  }

  async #stay(link: Link, seat: Seat): Promise<void> {
    const server = this.#server;
    const { mac, generation } = link.toy;
    const room = newRoomName(mac, "conversation");
    try {
      await seat.join(server.url, await server.token({ roomJoin: true, room }, "bridge"));
      await server.dispatch(room, { device_mac: mac, generation, relay: 1 });
      await seat.meet();
      await whenAborted(AbortSignal.any([link.closed, seat.ended]));
      this.#giveUp(link, "The agent left");
      await seat.linger();
    } catch (error) {
      this.#giveUp(link, error === "room_timeout" ? "No agent came" : `${error}`);
    }
    await Promise.all([seat.leave(), server.deleteRoom(room)]);
  }

  #giveUp(link: Link, cause: string): void {
    if (!link.closed.aborted) {
      this.#services.log.warn({ mac: link.toy.mac, cause }, "A toy's room failed");
      const message = "I can't talk right now. Please try again.";
      link.show({ type: "alert", status: "Voice trouble", message, emotion: "sad" });
      link.close("agent_unreachable");
    }
  }
}
