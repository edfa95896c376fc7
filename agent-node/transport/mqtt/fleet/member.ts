import * as z from "zod";
import type { Mac } from "../../../../schema/values/mac.ts";
import {
  downlinkTopic,
  type ToyIdentity,
  UPLINK_PREFIX,
} from "../../../../schema/values/toy-credentials.ts";
import type { CancelTimer } from "../../../platform/clock.ts";
import { readJson } from "../../../platform/json.ts";
import type { BridgeContext } from "../../context.ts";
import { MAX_MESSAGE_BYTES } from "../../limits.ts";
import type { ConnectedToy } from "../../toy/connected-toy.ts";
import { readMessage } from "../../toy/messages.ts";
import type { ToyRegistry } from "../../toy/registry.ts";
import type { UdpServer } from "../../udp/server.ts";
import { mqttConnection } from "../connection.ts";
import { Announcement, type Claim, type HostState, Ownership } from "./ownership.ts";

export const HOSTS_TOPIC = "cheeko/hosts";
/** Where an EMQX rule republishes what toys send. No toy may publish here. */
const ENVELOPE_TOPIC = "internal/server-ingest";
export const UPLINK_FILTERS = [`${UPLINK_PREFIX}+`, ENVELOPE_TOPIC];

/** How long a newcomer listens for the others' claims before it takes toys. */
const JOIN_MS = 1000;
const HEARTBEAT_MS = 5000;
/** The broker reports a dead host sooner. This is for a report that was lost. */
const SILENCE_MS = 30_000;
/** Longer than a card is kept for the hello that follows it. */
const IDLE_MS = 30_000;

interface MemberOptions {
  host: string;
  context: BridgeContext;
  registry: ToyRegistry;
  udp: UdpServer;
  publish(topic: string, message: object): void;
}

interface OwnedToy {
  claim: Claim;
  connected: ConnectedToy;
  heardAt: number;
}

/** This host among those that share a broker. It hears every toy, and answers those it owns. */
export class FleetMember {
  readonly #options: MemberOptions;
  readonly #owned = new Map<Mac, OwnedToy>();
  #ownership = new Ownership();
  #joined = false;
  #cancelTimer: CancelTimer | undefined;

  constructor(options: MemberOptions) {
    this.#options = options;
  }

  get ready(): boolean {
    return this.#ownership.stateOf(this.#options.host) === "ready";
  }

  join(): void {
    this.#announceState("joining");
    this.#beatAfter(JOIN_MS);
  }

  /** The others take this host's toys once the broker has lost it, so it must let go of them all. */
  leave(): void {
    this.#cancelTimer?.();
    this.#joined = false;
    this.#ownership = new Ownership();
    for (const { connected } of this.#owned.values()) {
      connected.disconnect();
    }
  }

  /** Call it once the bridge is draining. */
  handOver(): void {
    if (this.#joined) {
      this.#beat();
    }
  }

  receive(topic: string, payload: Buffer): void {
    const announcement = topic === HOSTS_TOPIC && readJson(Announcement, payload);
    const uplink = readUplink(topic, payload);
    if (announcement) {
      this.#hearHost(announcement);
    } else if (uplink) {
      this.#hearToy(uplink);
    }
  }

  #hearToy({ clientId, json }: Uplink): void {
    const { host, registry, context } = this.#options;
    const toy = registry.identifyClient(clientId);
    const message = toy && readMessage(json);
    if (!message || this.#ownership.ownerOf(toy.mac, message.type === "hello") !== host) {
      return;
    }
    const known = this.#owned.get(toy.mac);
    const owned = known?.claim.clientId === clientId ? known : this.#take(toy, clientId);
    owned.heardAt = context.clock.elapsed();
    owned.connected.receive(json);
    const sessionId = owned.connected.sessionId;
    if (owned !== known || sessionId !== owned.claim.sessionId) {
      owned.claim.sessionId = sessionId;
      this.#announce({ type: "claim", host, claim: owned.claim });
    }
  }

  #take(toy: ToyIdentity, clientId: string): OwnedToy {
    const { host, registry, udp, publish } = this.#options;
    const { mac } = toy;
    let released = false;
    const connection = mqttConnection(toy, udp, {
      send(reply): void {
        if (!released) {
          publish(downlinkTopic(clientId), reply);
        }
      },
      // The toy's socket is the broker's, so closing only lets go of it.
      close: () => {
        released = true;
        this.#owned.delete(mac);
        this.#announce({ type: "release", host, mac });
      },
    });
    const connected = registry.accept(connection);
    const owned = { claim: { mac, clientId }, connected, heardAt: 0 };
    this.#owned.set(mac, owned);
    return owned;
  }

  #hearHost(announcement: Announcement): void {
    const { host, context, publish } = this.#options;
    const orphans = this.#ownership.apply(announcement, context.clock.elapsed());
    for (const { mac, clientId, sessionId } of orphans) {
      // Or the toy would spend its next press on a session that nobody has.
      if (sessionId !== undefined && this.#ownership.ownerOf(mac) === host) {
        const goodbye = { type: "goodbye", session_id: sessionId, reason: "session_expired" };
        publish(downlinkTopic(clientId), goodbye);
      }
    }
    if (announcement.host === host) {
      if (announcement.type === "gone" && this.#joined) {
        this.leave();
        this.join();
      }
      return;
    }
    if (announcement.type === "claim" && this.#ownership.ownerOf(announcement.claim.mac) !== host) {
      this.#owned.get(announcement.claim.mac)?.connected.disconnect();
    } else if (announcement.type === "state" && announcement.state === "joining" && this.#joined) {
      this.#announceState();
      for (const { claim } of this.#owned.values()) {
        this.#announce({ type: "claim", host, claim });
      }
    }
  }

  #beat(): void {
    const { clock, draining } = this.#options.context;
    const now = clock.elapsed();
    this.#joined = true;
    this.#announceState();
    for (const { connected, heardAt } of this.#owned.values()) {
      if (connected.sessionId === undefined && (draining || now - heardAt >= IDLE_MS)) {
        connected.disconnect();
      }
    }
    for (const host of this.#ownership.silentFor(SILENCE_MS, this.#options.host)) {
      this.#announce({ type: "gone", host });
    }
    this.#beatAfter(HEARTBEAT_MS);
  }

  #beatAfter(delayMs: number): void {
    this.#cancelTimer?.();
    this.#cancelTimer = this.#options.context.clock.after(delayMs, () => this.#beat());
  }

  #announceState(state: HostState = this.#options.context.draining ? "draining" : "ready"): void {
    this.#announce({ type: "state", host: this.#options.host, state });
  }

  #announce(announcement: Announcement): void {
    this.#options.publish(HOSTS_TOPIC, announcement);
  }
}

/** The misspelling is what existing rules send. */
const Envelope = z.object({
  sender_client_id: z.string(),
  orginal_payload: z.union([
    z.string(),
    z.looseObject({}).transform((json) => JSON.stringify(json)),
  ]),
});

/** One message from a toy, as the shared broker passes it on. */
interface Uplink {
  /** As the broker vouches for it. Nothing that a toy wrote is taken for its name. */
  clientId: string;
  json: Buffer;
}

function readUplink(topic: string, payload: Buffer): Uplink | undefined {
  if (payload.length > MAX_MESSAGE_BYTES) {
    return undefined;
  }
  if (topic.startsWith(UPLINK_PREFIX)) {
    return { clientId: topic.slice(UPLINK_PREFIX.length), json: payload };
  }
  const envelope = topic === ENVELOPE_TOPIC ? readJson(Envelope, payload) : undefined;
  return (
    envelope && { clientId: envelope.sender_client_id, json: Buffer.from(envelope.orginal_payload) }
  );
}
