import { createSecretKey } from "node:crypto";
import { createSocket, type RemoteInfo } from "node:dgram";
import { isIPv4 } from "node:net";
import * as z from "zod";
import type { ConnectedToy } from "./connection.ts";
import { openDatagram, sealDatagram } from "./datagrams.ts";

const SixteenBytes = z
  .string()
  .regex(/^[0-9a-f]{32}$/i)
  .transform((hex) => Buffer.from(hex, "hex"));

/** Where to send audio and how to encrypt it, from the host's hello. */
export const UdpSettings = z.object({
  server: z.string().min(1),
  port: z.int().min(1).max(65_535),
  key: SixteenBytes.transform((bytes) => createSecretKey(bytes)),
  nonce: SixteenBytes,
});
export type UdpSettings = z.infer<typeof UdpSettings>;

/** The encrypted audio of one session. */
export class UdpChannel {
  readonly #settings: UdpSettings;
  readonly #toy: ConnectedToy;
  readonly #socket = createSocket("udp4");
  #sentSequence = 0;
  #acceptedSequence = 0;
  #closed = false;

  constructor(settings: UdpSettings, toy: ConnectedToy) {
    this.#settings = settings;
    this.#toy = toy;
    this.#socket.on("message", (bytes, sender) => this.#receive(bytes, sender));
    // To a toy, a datagram that cannot be sent is one more lost datagram.
    this.#socket.on("error", () => {});
  }

  send(payload: Buffer): void {
    const { server, port } = this.#settings;
    const datagram = { sequence: ++this.#sentSequence, timestamp: 0, payload };
    this.#carry(sealDatagram(this.#settings, datagram), "up", (bytes) => {
      this.#socket.send(bytes, port, server);
    });
  }

  close(): void {
    this.#closed = true;
    this.#socket.close();
  }

  #receive(datagram: Buffer, sender: RemoteInfo): void {
    const { server, port } = this.#settings;
    if (sender.port !== port || (isIPv4(server) && sender.address !== server)) {
      this.#toy.counts.foreign++;
      return;
    }
    this.#carry(datagram, "down", (bytes) => this.#accept(bytes));
  }

  #accept(bytes: Buffer): void {
    const datagram = openDatagram(this.#settings, bytes);
    if (!datagram) {
      this.#toy.counts.malformed++;
    } else if (datagram.sequence <= this.#acceptedSequence) {
      this.#toy.counts.late++;
    } else {
      this.#acceptedSequence = datagram.sequence;
      this.#toy.onAudio(datagram.payload);
    }
  }

  #carry(datagram: Buffer, direction: "up" | "down", deliver: (bytes: Buffer) => void): void {
    for (const { bytes, delayMs } of this.#toy.network(datagram, direction)) {
      if (delayMs === 0) {
        deliver(bytes);
      } else {
        setTimeout(() => this.#closed || deliver(bytes), delayMs).unref();
      }
    }
  }
}
