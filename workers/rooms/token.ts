import { sign } from "hono/jwt";
import { type DispatchMetadata, MAIN_AGENT } from "../../schema/calls/rooms.ts";
import type { ToyIdentity } from "../../schema/values/toy-credentials.ts";

interface Grant {
  key: string;
  secret: string;
  room: string;
  toy: ToyIdentity;
  expiresAt: number;
}

/**
 * Joining with the token makes the room and dispatches the agent, so the edge never calls LiveKit.
 * The generation voids it as soon as the toy is revoked or leaves its owner. It is a plain JWT,
 * which spares the worker LiveKit's SDK.
 */
export function signRoomToken({ key, secret, room, toy, expiresAt }: Grant): Promise<string> {
  const metadata: DispatchMetadata = { device_mac: toy.mac, generation: toy.generation };
  const claims = {
    iss: key,
    sub: "owner",
    exp: Math.floor(expiresAt / 1000),
    video: {
      room,
      roomJoin: true,
      canSubscribe: true,
      canPublishData: true,
      canPublishSources: ["microphone"],
    },
    roomConfig: { agents: [{ agentName: MAIN_AGENT, metadata: JSON.stringify(metadata) }] },
  };
  return sign(claims, secret, "HS256");
}
