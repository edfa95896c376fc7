import { hash } from "node:crypto";
import * as z from "zod";
import { Mac } from "../../../../schema/values/mac.ts";

/** A host's hold on a toy, with what another host needs to end the session if that one dies. */
const Claim = z.object({ mac: Mac, clientId: z.string(), sessionId: z.string().optional() });
export type Claim = z.infer<typeof Claim>;

/** Whether a host takes new toys: not yet, now, or no longer. */
const HostState = z.enum(["joining", "ready", "draining"]);
export type HostState = z.infer<typeof HostState>;

/** What hosts tell each other. The broker sends `gone` for a host that drops out. */
export const Announcement = z.discriminatedUnion("type", [
  z.object({ type: z.literal("state"), host: z.string(), state: HostState }),
  z.object({ type: z.literal("claim"), host: z.string(), claim: Claim }),
  z.object({ type: z.literal("release"), host: z.string(), mac: Mac }),
  z.object({ type: z.literal("gone"), host: z.string() }),
]);
export type Announcement = z.infer<typeof Announcement>;

interface Member {
  state: HostState;
  heardAt: number;
  claims: Map<Mac, Claim>;
}

/**
 * Which host answers a toy. Every host hears the same announcements, its own included, and applies
 * the same rule, so they agree without asking each other.
 */
export class Ownership {
  readonly #members = new Map<string, Member>();

  stateOf(host: string): HostState | undefined {
    return this.#members.get(host)?.state;
  }

  /** Returns the claims that a host has left behind, by leaving or by starting afresh. */
  apply(announcement: Announcement, now: number): Claim[] {
    const { host } = announcement;
    const member = this.#members.get(host) ?? { state: "joining", heardAt: now, claims: new Map() };
    this.#members.set(host, member);
    member.heardAt = now;
    switch (announcement.type) {
      case "claim":
        member.claims.set(announcement.claim.mac, announcement.claim);
        return [];
      case "release":
        member.claims.delete(announcement.mac);
        return [];
      case "gone":
        this.#members.delete(host);
        return [...member.claims.values()];
      case "state": {
        member.state = announcement.state;
        if (member.state !== "joining") {
          return [];
        }
        const left = [...member.claims.values()];
        member.claims.clear();
        return left;
      }
    }
  }

  /** Measured from when `observer` was last heard, so that its own stall condemns nobody. */
  silentFor(durationMs: number, observer: string): string[] {
    const limit = (this.#members.get(observer)?.heardAt ?? 0) - durationMs;
    return [...this.#members].filter(([, { heardAt }]) => heardAt < limit).map(([host]) => host);
  }

  /** A toy stays with the host that holds it, except that a hello takes it from one that drains. */
  ownerOf(mac: Mac, isHello = false): string | undefined {
    const preferences: ((member: Member) => boolean)[] = [
      ({ state, claims }) => state === "ready" && claims.has(mac),
      ({ state, claims }) => state === "draining" && claims.has(mac) && !isHello,
      ({ state }) => state === "ready",
      // With no other host left, this one at least tells the child to try again.
      ({ state }) => state === "draining",
    ];
    for (const suits of preferences) {
      const hosts = [...this.#members].filter(([, member]) => suits(member)).map(([host]) => host);
      if (hosts.length > 0) {
        return hosts.reduce((best, host) => (weight(host, mac) > weight(best, mac) ? host : best));
      }
    }
    return undefined;
  }
}

/** Rendezvous hashing: toys spread evenly, and a host that leaves moves only its own. */
function weight(host: string, mac: Mac): string {
  return hash("sha256", `${host}/${mac}`);
}
