import type { AudioListener } from "../../agent-node/transport/connection.ts";
import { createContext } from "../../agent-node/transport/context.ts";
import { ToyRegistry } from "../../agent-node/transport/toy/registry.ts";
import { bridgeDeps, identity } from "./bridge.ts";

/** The bridge's session logic with no sockets, so that every moment in a test is exact. */
export function wiredBridge(settings = {}) {
  const deps = bridgeDeps(settings);
  const registry = new ToyRegistry(createContext(deps));

  function connect({ number = 1, reachable = true } = {}) {
    const replies = [];
    const frames = [];
    let audio: AudioListener;
    const note = (reply) => replies.push({ ...reply, at: deps.clock.elapsed() });
    const connected = registry.accept({
      toy: identity(number),
      send: note,
      sayGoodbye: (id, reason) => id && note({ type: "goodbye", session_id: id, reason }),
      close() {},
      openAudio(_hello, audioListener) {
        audio = audioListener;
        return {
          description: {},
          get reachable() {
            return reachable;
          },
          send: (opus) => frames.push({ opus, at: deps.clock.elapsed() }),
          flush() {},
          close() {},
        };
      },
    });
    const send = (message) => connected.receive(Buffer.from(JSON.stringify(message)));
    return {
      replies,
      frames,
      send,
      drop: () => connected.disconnect(),
      /** The replies since the last hello, in short. */
      said: () =>
        replies
          .slice(replies.findLastIndex((reply) => reply.type === "hello") + 1)
          .map((reply) => [reply.type, reply.state].join(" ").trim()),
      hello() {
        send({ type: "hello" });
        return deps.conversations.at(-1);
      },
      speak(packets) {
        reachable = true;
        audio.reachable();
        for (const packet of packets) {
          audio.packet(packet, 0);
        }
      },
    };
  }

  return { ...deps, connect };
}
