import { newRoomName } from "../../../../schema/calls/rooms.ts";
import type { Services } from "../../../services.ts";
import type { Link, LinkEvent } from "../../link.ts";
import { RoomConnection, whenAborted } from "../room-connection.ts";
import type { LiveKitServer } from "../server.ts";
import { BridgeRelay } from "./bridge-relay.ts";

/** Gives each of the bridge's links a room of its own, and calls an agent to it. */
export class RoomBridge {
  readonly #server: LiveKitServer;
  readonly #services: Services;
  readonly #serving = new Set<Promise<void>>();

  constructor(server: LiveKitServer, services: Services) {
    this.#server = server;
    this.#services = services;
  }

  open(link: Link): (event: LinkEvent) => void {
    const connection = new RoomConnection("toy", this.#services.clock);
    const relay = new BridgeRelay(link, connection, this.#services);
    const served = this.#serve(link, connection).finally(() => this.#serving.delete(served));
    this.#serving.add(served);
    return (event) => relay.forward(event);
  }

  /** Waits for the rooms of links that the bridge has closed. */
  async close(): Promise<void> {
    await Promise.all(this.#serving);
  }

  async #serve(link: Link, connection: RoomConnection): Promise<void> {
    const server = this.#server;
    const { mac, generation } = link.toy;
    const room = newRoomName(mac, "conversation");
    try {
      await connection.join(server.url, await server.token({ roomJoin: true, room }, "bridge"));
      await server.dispatch(room, { device_mac: mac, generation, relay: 1 });
      await connection.meet();
      await whenAborted(AbortSignal.any([link.closed, connection.ended]));
      this.#giveUp(link, "The agent left");
      await connection.linger();
    } catch (error) {
      this.#giveUp(link, error === "room_timeout" ? "No agent came" : `${error}`);
    }
    await Promise.all([connection.leave(), server.deleteRoom(room)]);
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
