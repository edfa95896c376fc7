import { Decoder } from "@evan/opus";
import type { Job } from "@livekit/protocol";
import type { ToyIdentity } from "../../../schema/values/toy-credentials.ts";
import { CodecPool } from "../../audio/opus.ts";
import type { Services } from "../../services.ts";
import { type Link, type OpenConversation, SPEAKING_RATE } from "../link.ts";
import { whenAborted } from "./aborted.ts";
import { AGENTS, admit, type Dispatch, readDispatch } from "./dispatch.ts";
import { GatewayLink } from "./gateway/link.ts";
import { publishVoice } from "./gateway/tracks.ts";
import { RelayLink } from "./relay/link.ts";
import { Seat } from "./seat.ts";
import type { LiveKitServer } from "./server.ts";
import { type Jobs, Worker } from "./worker.ts";

interface AgentParts {
  server: LiveKitServer;
  services: Services;
  open: OpenConversation;
  capacity: number;
}

interface Engagement {
  seat: Seat;
  link?: Link;
  over: Promise<void>;
}

/** Takes LiveKit's dispatches, and holds a conversation in each room. */
export class Agent implements Jobs {
  readonly #parts: AgentParts;
  readonly #stopping = new AbortController();
  readonly #engagements = new Map<string, Engagement>();
  readonly #decoders = new CodecPool(
    () => new Decoder({ channels: 1, sample_rate: SPEAKING_RATE }),
  );
  readonly #workers: Worker[];

  constructor(parts: AgentParts) {
    const { server, services } = parts;
    const { clock, log } = services;
    const shared = { server, clock, log, jobs: this, stopping: this.#stopping.signal };
    this.#parts = parts;
    this.#workers = [...AGENTS.keys()].map((agentName) => new Worker({ ...shared, agentName }));
    services.onNotice((notice) => notice.type === "toy.revoked" && this.#revoke(notice));
  }

  async start(): Promise<void> {
    await Promise.all(this.#workers.map((worker) => worker.start()));
  }

  counts(): { rooms: number; registered: boolean } {
    const registered = this.#workers.every((worker) => worker.registered);
    return { rooms: this.#engagements.size, registered };
  }

  accepts(job: Job): boolean {
    const dispatch = dispatchOf(job);
    const full = this.#engagements.size >= this.#parts.capacity;
    if (typeof dispatch !== "string" && !full) {
      return true;
    }
    const cause = full ? "MAX_CONVERSATIONS is reached" : dispatch;
    this.#parts.services.log.warn({ room: job.room?.name, cause }, "Declined a dispatch");
    return false;
  }

  async run(job: Job, token: string, url: string): Promise<string | undefined> {
    const { server, services } = this.#parts;
    const dispatch = dispatchOf(job);
    if (typeof dispatch === "string") {
      return dispatch;
    }
    const seat = new Seat("agent", services.clock);
    const over = Promise.withResolvers<void>();
    const engagement: Engagement = { seat, over: over.promise };
    this.#engagements.set(job.id, engagement);
    let ours = false;
    try {
      await seat.join(url, token);
      ours = (await server.firstAgentIn(dispatch.room)) === seat.room.localParticipant?.identity;
      if (!ours) {
        services.log.info({ room: dispatch.room }, "Left a room that has another agent");
        return undefined;
      }
      await this.#converse(dispatch, engagement);
      return undefined;
    } catch (error) {
      services.log.warn({ room: dispatch.room, cause: `${error}` }, "Could not serve a room");
      return `${error}`;
    } finally {
      await Promise.all([seat.leave(), ours && server.deleteRoom(dispatch.room)]);
      this.#engagements.delete(job.id);
      over.resolve();
    }
  }

  stop(jobId: string): void {
    this.#engagements.get(jobId)?.seat.end("disconnected");
  }

  /** Rooms that are open carry on. */
  drain(): void {
    this.#stopping.abort();
  }

  async close(): Promise<void> {
    this.drain();
    const engagements = [...this.#engagements.values()];
    for (const { seat, link } of engagements) {
      if (link) {
        link.close("shutdown");
      } else {
        seat.end("shutdown");
      }
    }
    await Promise.all(engagements.map(({ over }) => over));
  }

  async #converse(dispatch: Dispatch, engagement: Engagement): Promise<void> {
    const { services, open } = this.#parts;
    const { seat } = engagement;
    const [toy, outlet] = await Promise.all([
      admit(dispatch, services.edge),
      dispatch.relay ? undefined : publishVoice(seat),
      seat.meet(),
    ]);
    seat.ended.throwIfAborted();
    const link = outlet
      ? new GatewayLink({ ...services, toy, seat, outlet, decoders: this.#decoders })
      : new RelayLink(toy, seat, services);
    services.log.info({ room: dispatch.room }, "Serving a room");
    engagement.link = link;
    seat.ended.addEventListener("abort", () => link.close(seat.ended.reason));
    link.begin(open);
    await whenAborted(link.closed);
    await seat.linger();
  }

  #revoke({ mac, generation }: ToyIdentity): void {
    for (const { link } of this.#engagements.values()) {
      if (link?.toy.mac === mac && link.toy.generation < generation) {
        link.close("revoked");
      }
    }
  }
}

function dispatchOf(job: Job): Dispatch | string {
  return readDispatch(job.agentName, job.room?.name ?? "", job.metadata);
}
