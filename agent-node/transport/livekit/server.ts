import { ParticipantInfo_Kind } from "@livekit/protocol";
import {
  AccessToken,
  AgentDispatchClient,
  RoomServiceClient,
  ServerError,
  type VideoGrant,
} from "livekit-server-sdk";
import type { Logger } from "pino";
import { type DispatchMetadata, MAIN_AGENT } from "../../../schema/calls/rooms.ts";

const REQUEST_TIMEOUT_SECONDS = 5;

interface Access {
  url: string;
  key: string;
  secret: string;
}

/** What the API key can ask of a LiveKit server. */
export class LiveKitServer {
  readonly url: string;
  readonly #access: Access;
  readonly #log: Logger;
  readonly #rooms: RoomServiceClient;
  readonly #dispatches: AgentDispatchClient;

  constructor(access: Access, log: Logger) {
    const { url, key, secret } = access;
    const options = { requestTimeout: REQUEST_TIMEOUT_SECONDS };
    this.url = url;
    this.#access = access;
    this.#log = log;
    this.#rooms = new RoomServiceClient(url, key, secret, options);
    this.#dispatches = new AgentDispatchClient(url, key, secret, options);
  }

  token(grant: VideoGrant, identity?: string): Promise<string> {
    const token = new AccessToken(this.#access.key, this.#access.secret, { identity, ttl: "5m" });
    token.addGrant(grant);
    return token.toJwt();
  }

  async dispatch(room: string, metadata: DispatchMetadata): Promise<void> {
    await this.#dispatches.createDispatch(room, MAIN_AGENT, { metadata: JSON.stringify(metadata) });
  }

  /** Asked of the server, so that two agents that arrive together agree on which of them stays. */
  async firstAgentIn(room: string): Promise<string | undefined> {
    const everyone = await this.#rooms.listParticipants(room);
    return everyone
      .filter(({ kind }) => kind === ParticipantInfo_Kind.AGENT)
      .toSorted((a, b) => Number(a.joinedAtMs - b.joinedAtMs) || a.sid.localeCompare(b.sid))[0]
      ?.identity;
  }

  /** Never rejects: a room that is left behind empties and expires. */
  async deleteRoom(room: string): Promise<void> {
    await this.#rooms.deleteRoom(room).catch((error: unknown) => {
      if (!(error instanceof ServerError && error.status === 404)) {
        this.#log.warn({ room, cause: `${error}` }, "Could not delete a room");
      }
    });
  }
}
