import { createSecretKey, randomBytes } from "node:crypto";
import { FRAME_MS, packetMs } from "../../audio/opus.ts";
import type { Clock } from "../../platform/clock.ts";
import { Allowance } from "../allowance.ts";
import type { AudioChannel, AudioListener } from "../connection.ts";
import { DATAGRAM_RATE, MAX_AUDIO_PACKET_BYTES } from "../limits.ts";
import { isPing, unusedShare } from "../payload.ts";
import { nonce, seal, unseal } from "./datagram.ts";
import { Reorder } from "./reorder.ts";
import { Sieve } from "./sieve.ts";

/**
 * Datagrams carry no signature. The only sign of the key is a payload that decrypts to audio of
 * the toy's usual length, as one random payload in 70 does, so a new address needs a run of them.
 */
const PACKETS_TO_MOVE = 3;

export interface Address {
  address: string;
  port: number;
}

interface ChannelOptions {
  clock: Clock;
  connectionId: number;
  /** Where the toy is told to send. */
  advertised: Address;
  uplinkFrameMs: number;
  listener: AudioListener;
  transmit(datagram: Buffer, to: Address): void;
  unregister(): void;
}

/** One session's encrypted audio, and the address that it goes back to. */
export class UdpChannel implements AudioChannel {
  readonly #options: ChannelOptions;
  /** Node takes five times as long over a datagram when given the key as bytes. */
  readonly #key = createSecretKey(randomBytes(16));
  readonly #reorder: Reorder;
  readonly #sieve: Sieve;
  readonly #fromToy: Allowance;
  /** Separate, so that a flood from elsewhere cannot use up the toy's allowance. */
  readonly #fromElsewhere: Allowance;
  #toy: Address | undefined;
  /** Whether `#toy` has shown that it holds the key. */
  #proven = false;
  #newcomer: { from: Address; packets: Map<number, Buffer> } | undefined;
  #lastPing = 0;
  #sent = 0;

  constructor(options: ChannelOptions) {
    this.#options = options;
    this.#reorder = new Reorder(options.clock, (opus, lost) => options.listener.packet(opus, lost));
    this.#sieve = new Sieve(options.uplinkFrameMs, {
      accept: (sequence, opus) => {
        this.#proven = true;
        this.#reorder.push(sequence, opus);
      },
      reject: (sequence) => {
        this.#reorder.pass(sequence);
        options.listener.undecodable?.("not_opus");
      },
    });
    this.#fromToy = new Allowance(options.clock, DATAGRAM_RATE);
    this.#fromElsewhere = new Allowance(options.clock, DATAGRAM_RATE);
  }

  get description(): Record<string, unknown> {
    const { advertised, connectionId } = this.#options;
    return {
      version: 3,
      transport: "udp",
      udp: {
        server: advertised.address,
        port: advertised.port,
        encryption: "aes-128-ctr",
        key: this.#key.export().toString("hex"),
        nonce: nonce(this.#key, connectionId).toString("hex"),
        connection_id: connectionId,
        cookie: connectionId,
      },
    };
  }

  get reachable(): boolean {
    return this.#toy !== undefined;
  }

  receive(sequence: number, datagram: Buffer, from: Address): void {
    const known = sameAddress(from, this.#toy);
    if (!(known ? this.#fromToy : this.#fromElsewhere).take()) {
      return;
    }
    if (datagram.length > MAX_AUDIO_PACKET_BYTES) {
      if (known || !this.#toy) {
        this.#options.listener.undecodable?.("too_large");
      }
      return;
    }
    const payload = unseal(this.#key, datagram);
    if (known) {
      this.#fromToy.refund(unusedShare(payload));
    }
    const ping = isPing(payload);
    const fresh = this.#reorder.expects(sequence) && !(ping && sequence <= this.#lastPing);

    // What a hole-punch holds is not known, so the first datagram is believed until a better comes.
    const believed = !this.#toy || (this.#proven ? ping && fresh : ping || packetMs(payload) > 0);
    if (!known && !believed) {
      const usual = !ping && fresh && this.#sieve.isUsual(payload);
      this.#considerNewcomer(from, sequence, usual ? payload : undefined);
      return;
    }
    this.#proven ||= ping;
    if (ping && fresh) {
      this.#lastPing = sequence;
    }
    // The toy is still here, so whoever sent this number from elsewhere sent a copy.
    if (this.#newcomer?.packets.has(sequence)) {
      this.#newcomer = undefined;
    }
    if (!known) {
      this.#moveTo(from);
    }
    if (ping) {
      this.#reorder.pass(sequence);
    } else if (fresh) {
      this.#sieve.push(sequence, payload);
    }
  }

  send(opus: Uint8Array): void {
    if (this.#toy) {
      const { connectionId, transmit } = this.#options;
      const sequence = ++this.#sent;
      // Neighbours of equal length and equal timestamp would share keystream.
      const timestamp = sequence * FRAME_MS;
      transmit(seal(this.#key, { connectionId, timestamp, sequence }, opus), this.#toy);
    }
  }

  flush(): void {
    this.#sieve.flush();
    this.#reorder.flush();
  }

  close(): void {
    this.#reorder.close();
    this.#options.unregister();
  }

  /** A router may give the toy a new port at any time. Its audio is kept while it proves itself. */
  #considerNewcomer(from: Address, sequence: number, opus: Buffer | undefined): void {
    const current = sameAddress(from, this.#newcomer?.from) ? this.#newcomer : undefined;
    if (!opus) {
      if (current) {
        this.#newcomer = undefined;
      }
      return;
    }
    const packets = (current?.packets ?? new Map<number, Buffer>()).set(sequence, opus);
    this.#newcomer = { from, packets };
    if (packets.size >= PACKETS_TO_MOVE) {
      this.#moveTo(from);
      for (const [number, packet] of packets) {
        this.#sieve.push(number, packet);
      }
    }
  }

  #moveTo(address: Address): void {
    this.#toy = address;
    this.#newcomer = undefined;
    this.#options.listener.reachable();
  }
}

function sameAddress(one: Address, other: Address | undefined): boolean {
  return one.port === other?.port && one.address === other.address;
}
