import type { FrameCounts } from "../audio/counts.ts";
import type { Flash } from "../boot/flash.ts";
import type { Dialect } from "../dialects.ts";
import type { Message } from "../firmware/messages.ts";
import type { Network } from "./network.ts";

export const CONNECT_TIMEOUT_MS = 10_000;

/** MQTT with UDP, or a WebSocket. */
export interface Connection {
  readonly transport: "mqtt" | "websocket";
  /** The fields that the toy's hello has on this transport. */
  readonly hello: { version: number; transport: string };
  readonly isOpen: boolean;
  /** Connects, unless it is connected. */
  open(): Promise<void>;
  sendText(text: string): void;
  /** Starts the audio channel that the server's hello describes. */
  openAudio(hello: Message): void;
  /** Shows the server where to send audio, on a transport where only a datagram can. */
  ping?(): void;
  sendAudio(opus: Buffer): void;
  closeAudio(): void;
  /** Closes everything, without a word to the server. */
  close(): void;
}

/** What a connection needs of its toy. */
export interface ConnectedToy {
  dialect: Dialect;
  flash: Flash;
  counts: FrameCounts;
  network: Network;
  onText(text: string): void;
  onAudio(opus: Buffer): void;
  /** The server or the network closed the connection. */
  onLost(): void;
}
