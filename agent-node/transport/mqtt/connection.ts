import type { Client } from "aedes";
import { downlinkTopic, type ToyIdentity } from "../../../schema/values/toy-credentials.ts";
import type { AudioChannel, AudioListener, Reply, ToyConnection } from "../connection.ts";
import { MAX_UNSENT_BYTES } from "../limits.ts";
import type { Hello } from "../messages.ts";
import type { UdpServer } from "../udp/server.ts";

/** A toy on the embedded broker, with its audio on UDP. */
export class MqttConnection implements ToyConnection {
  readonly toy: ToyIdentity;
  readonly #client: Client;
  readonly #udp: UdpServer;

  constructor(toy: ToyIdentity, client: Client, udp: UdpServer) {
    this.toy = toy;
    this.#client = client;
    this.#udp = udp;
  }

  /** Writes straight to the client, so it arrives once whether or not the toy has subscribed. */
  send(reply: Reply): void {
    const { conn: socket, id } = this.#client;
    if (socket.writableLength > MAX_UNSENT_BYTES) {
      socket.destroy();
    }
    if (!socket.destroyed) {
      const message = { topic: downlinkTopic(id), payload: JSON.stringify(reply) };
      this.#client.publish(
        { cmd: "publish", ...message, qos: 0, retain: false, dup: false },
        // The broker requires a callback, and itself closes a connection whose write fails.
        () => {},
      );
    }
  }

  openAudio(hello: Hello, listener: AudioListener): AudioChannel {
    return this.#udp.openChannel(hello, listener);
  }

  sayGoodbye(sessionId: string | undefined, reason: string): void {
    if (sessionId !== undefined) {
      this.send({ type: "goodbye", session_id: sessionId, reason });
    }
  }

  close(): void {
    // The broker writes on the next turn of the event loop, and a goodbye may be waiting for it.
    setImmediate(() => this.#client.close());
  }
}
