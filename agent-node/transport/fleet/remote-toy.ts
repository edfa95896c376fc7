import { downlinkTopic, type ToyIdentity } from "../../../schema/values/toy-credentials.ts";
import type { AudioChannel, AudioListener, Reply, ToyConnection } from "../connection.ts";
import type { Hello } from "../messages.ts";
import type { UdpServer } from "../udp/server.ts";

export type Publish = (topic: string, message: object) => void;

interface RemoteToyOptions {
  toy: ToyIdentity;
  clientId: string;
  udp: UdpServer;
  publish: Publish;
  onClose(): void;
}

/** A toy on an outside broker. Its socket is the broker's, so closing only lets go of it. */
export class RemoteToy implements ToyConnection {
  readonly toy: ToyIdentity;
  readonly #options: RemoteToyOptions;
  #closed = false;

  constructor(options: RemoteToyOptions) {
    this.toy = options.toy;
    this.#options = options;
  }

  send(reply: Reply): void {
    if (!this.#closed) {
      this.#options.publish(downlinkTopic(this.#options.clientId), reply);
    }
  }

  openAudio(hello: Hello, listener: AudioListener): AudioChannel {
    return this.#options.udp.openChannel(hello, listener);
  }

  sayGoodbye(sessionId: string | undefined, reason: string): void {
    if (sessionId !== undefined) {
      this.send({ type: "goodbye", session_id: sessionId, reason });
    }
  }

  close(): void {
    this.#closed = true;
    this.#options.onClose();
  }
}
