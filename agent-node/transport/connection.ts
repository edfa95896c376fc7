import type { ToyIdentity } from "../../schema/values/toy-credentials.ts";
import { type AudioFault, packetMs } from "../audio/opus.ts";
import { FULL_PACKET_MS } from "./limits.ts";
import type { Hello } from "./toy/messages.ts";

const PING = Buffer.from("ping:");

/** A JSON message for a toy. */
export type Reply = { type: string } & Record<string, unknown>;

/** Where a channel hands what the toy sends. */
export interface AudioListener {
  /** One legal Opus packet, and how many were lost just before it. In order, each at most once. */
  packet(opus: Buffer, lost: number): void;
  /** Something came in the place of audio, and was dropped. */
  undecodable?(cause: AudioFault): void;
  /** Audio sent from now on can reach the toy. */
  reachable(): void;
}

/** One session's audio, both ways. */
export interface AudioChannel {
  /** What the reply to `hello` must say about this channel. */
  readonly description: Record<string, unknown>;
  readonly reachable: boolean;
  send(opus: Uint8Array): void;
  /** Stops waiting for missing packets, and hands over those that came after them. */
  flush(): void;
  close(): void;
}

/** An authenticated toy's message connection. Sessions know nothing else of the transport. */
export interface ToyConnection {
  readonly toy: ToyIdentity;
  send(reply: Reply): void;
  openAudio(hello: Hello, listener: AudioListener): AudioChannel;
  /** Tells the toy that a session is over, in the transport's own way. */
  sayGoodbye(sessionId: string | undefined, reason: string): void;
  /** Sends what is queued and disconnects. */
  close(): void;
}

/** Where toys' MQTT messages come from: the embedded broker, or one that several hosts share. */
export interface Broker {
  /** Only the embedded broker has one. */
  readonly port?: number;
  readonly ready: boolean;
  drain?(): void;
  close(): Promise<void>;
}

/** A hole-punch or keep-alive. Its first letter makes it legal Opus, so it is known by name. */
export function isPing(payload: Buffer): boolean {
  return PING.equals(payload.subarray(0, PING.length));
}

/** How much of one packet's token this payload leaves unused, by being short audio. */
export function unusedShare(payload: Buffer): number {
  const ms = isPing(payload) ? 0 : packetMs(payload);
  return ms > 0 ? Math.max(0, 1 - ms / FULL_PACKET_MS) : 0;
}
