import type { AudioListener } from "../../agent-node/transport/connection.ts";
import { createContext } from "../../agent-node/transport/context.ts";
import { Roster } from "../../agent-node/transport/roster.ts";
import { identity, surroundings } from "./bridge.ts";

/** The bridge's session logic with no sockets, so that every moment in a test is exact. */
export function wiredBridge(settings = {}) {
  const around = surroundings(settings);
  const roster = new Roster(
    createContext(around.settings, around.services, around.openConversation, around.workshop),
  );

  function connect({ number = 1, reachable = true } = {}) {
    const replies = [];
    const frames = [];
    let audio: AudioListener;
    const note = (reply) => replies.push({ ...reply, at: around.clock.elapsed() });
    const listener = roster.accept({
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
          send: (opus) => frames.push({ opus, at: around.clock.elapsed() }),
          flush() {},
          close() {},
        };
      },
    });
    const send = (message) => listener.message(Buffer.from(JSON.stringify(message)));
    return {
      replies,
      frames,
      send,
      drop: listener.closed,
      /** The replies since the last hello, in short. */
      said: () =>
        replies
          .slice(replies.findLastIndex((reply) => reply.type === "hello") + 1)
          .map((reply) => [reply.type, reply.state].join(" ").trim()),
      hello() {
        send({ type: "hello" });
        return around.conversations.at(-1);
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

  return { ...around, connect };
}
