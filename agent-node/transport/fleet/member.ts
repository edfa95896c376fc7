import type { Mac } from "../../../schema/values/mac.ts";
import { downlinkTopic, type ToyIdentity } from "../../../schema/values/toy-credentials.ts";
import type { CancelTimer } from "../../platform/clock.ts";
import type { ConnectionListener, Reception } from "../connection.ts";
import type { BridgeContext } from "../context.ts";
import { readJson, readMessage } from "../messages.ts";
import type { UdpServer } from "../udp/server.ts";
import { Announcement, type Claim, type HostState, Ownership } from "./ownership.ts";
import { type Publish, RemoteToy } from "./remote-toy.ts";
import { readUplink, type Uplink } from "./uplink.ts";

export const HOSTS_TOPIC = "cheeko/hosts";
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
  reception: Reception;
  udp: UdpServer;
  publish: Publish;
}

interface Held {
  claim: Claim;
  listener: ConnectionListener;
  heardAt: number;
}

/** This host among those that share a broker. It hears every toy, and answers those that it owns. */
export class FleetMember {
  readonly #options: MemberOptions;
  readonly #held = new Map<Mac, Held>();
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
    for (const { listener } of this.#held.values()) {
      listener.closed();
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
    const { host, reception, context } = this.#options;
    const toy = reception.identifyClient(clientId);
    const message = toy && readMessage(json);
    if (!message || this.#ownership.ownerOf(toy.mac, message.type === "hello") !== host) {
      return;
    }
    const known = this.#held.get(toy.mac);
    const held = known?.claim.clientId === clientId ? known : this.#take(toy, clientId);
    held.heardAt = context.clock.elapsed();
    held.listener.message(json);
    const sessionId = held.listener.sessionId();
    if (held !== known || sessionId !== held.claim.sessionId) {
      held.claim.sessionId = sessionId;
      this.#announce({ type: "claim", host, claim: held.claim });
    }
  }

  #take(toy: ToyIdentity, clientId: string): Held {
    const { host, reception, udp, publish } = this.#options;
    const { mac } = toy;
    const onClose = (): void => {
      this.#held.delete(mac);
      this.#announce({ type: "release", host, mac });
    };
    const listener = reception.accept(new RemoteToy({ toy, clientId, udp, publish, onClose }));
    const held = { claim: { mac, clientId }, listener, heardAt: 0 };
    this.#held.set(mac, held);
    return held;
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
      this.#held.get(announcement.claim.mac)?.listener.closed();
    } else if (announcement.type === "state" && announcement.state === "joining" && this.#joined) {
      this.#announceState();
      for (const { claim } of this.#held.values()) {
        this.#announce({ type: "claim", host, claim });
      }
    }
  }

  #beat(): void {
    const { clock, draining } = this.#options.context;
    const now = clock.elapsed();
    this.#joined = true;
    this.#announceState();
    for (const { listener, heardAt } of this.#held.values()) {
      if (listener.sessionId() === undefined && (draining || now - heardAt >= IDLE_MS)) {
        listener.closed();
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
