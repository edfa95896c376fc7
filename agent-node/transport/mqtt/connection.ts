import type { ToyIdentity } from "../../../schema/values/toy-credentials.ts";
import type { ToyConnection } from "../connection.ts";
import type { UdpServer } from "../udp/server.ts";

/** A toy with its audio on UDP, and its messages on whichever broker gives `send` and `close`. */
export function mqttConnection(
  toy: ToyIdentity,
  udp: UdpServer,
  { send, close }: Pick<ToyConnection, "send" | "close">,
): ToyConnection {
  return {
    toy,
    send,
    close,
    openAudio: (hello, listener) => udp.openChannel(hello, listener),
    sayGoodbye(sessionId, reason): void {
      if (sessionId !== undefined) {
        send({ type: "goodbye", session_id: sessionId, reason });
      }
    },
  };
}
