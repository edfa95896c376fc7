import { type CipherKey, createCipheriv, createSecretKey, randomBytes } from "node:crypto";
import { FRAME_MS, packetMs } from "../../audio/opus.ts";
import type { Clock } from "../../platform/clock.ts";
import { type AudioChannel, type AudioListener, isPing, unusedShare } from "../connection.ts";
import { DATAGRAM_RATE, MAX_AUDIO_PACKET_BYTES, TokenBucket } from "../limits.ts";
import { OpusFilter, ReorderBuffer } from "./jitter-buffer.ts";

const HEADER_BYTES = 16;
const AUDIO_TYPE = 1;
/**
 * Datagrams carry no signature. The only sign of the key is a payload that decrypts to audio of
 * the toy's usual length, as one random payload in 70 does, so a new address needs a run of them.
 */
const PACKETS_TO_MOVE = 3;

interface Address {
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
  readonly #reorder: ReorderBuffer;
  readonly #filter: OpusFilter;
  readonly #fromToy: TokenBucket;
  /** Separate, so that a flood from elsewhere cannot use up the toy's allowance. */
  readonly #fromElsewhere: TokenBucket;
  #toy: Address | undefined;
  /** Whether `#toy` has shown that it holds the key. */
  #proven = false;
  #newcomer: { from: Address; packets: Map<number, Buffer> } | undefined;
  #lastPing = 0;
  #sent = 0;

  constructor(options: ChannelOptions) {
    this.#options = options;
    this.#reorder = new ReorderBuffer(options.clock, (opus, lost) =>
      options.listener.packet(opus, lost),
    );
    this.#filter = new OpusFilter(options.uplinkFrameMs, {
      accept: (sequence, opus) => {
        this.#proven = true;
        this.#reorder.push(sequence, opus);
      },
      reject: (sequence) => {
        this.#reorder.pass(sequence);
        options.listener.undecodable?.("not_opus");
      },
    });
    this.#fromToy = new TokenBucket(options.clock, DATAGRAM_RATE);
    this.#fromElsewhere = new TokenBucket(options.clock, DATAGRAM_RATE);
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
      const usual = !ping && fresh && this.#filter.isUsual(payload);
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
      this.#filter.push(sequence, payload);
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
    this.#filter.flush();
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
        this.#filter.push(number, packet);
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

/** The 16 bytes in the clear at the start of each datagram. */
interface Header {
  connectionId: number;
  timestamp: number;
  sequence: number;
}

/** Undefined unless the type, the stated length and the real length all agree. */
export function readHeader(datagram: Buffer): Header | undefined {
  if (
    datagram.length < HEADER_BYTES ||
    datagram[0] !== AUDIO_TYPE ||
    datagram.readUInt16BE(2) !== datagram.length - HEADER_BYTES
  ) {
    return undefined;
  }
  return {
    connectionId: datagram.readUInt32BE(4),
    timestamp: datagram.readUInt32BE(8),
    sequence: datagram.readUInt32BE(12),
  };
}

export function seal(key: CipherKey, header: Header, payload: Uint8Array): Buffer {
  const datagram = Buffer.allocUnsafe(HEADER_BYTES + payload.length);
  datagram.writeUInt16BE(AUDIO_TYPE << 8, 0);
  datagram.writeUInt16BE(payload.length, 2);
  datagram.writeUInt32BE(header.connectionId, 4);
  datagram.writeUInt32BE(header.timestamp >>> 0, 8);
  datagram.writeUInt32BE(header.sequence >>> 0, 12);
  datagram.set(applyKeystream(key, datagram, payload), HEADER_BYTES);
  return datagram;
}

export function unseal(key: CipherKey, datagram: Buffer): Buffer {
  return applyKeystream(key, datagram, datagram.subarray(HEADER_BYTES));
}

/** The template from which a toy makes its headers. */
function nonce(key: CipherKey, connectionId: number): Buffer {
  return seal(key, { connectionId, timestamp: 0, sequence: 0 }, new Uint8Array());
}

/** Counter mode is its own inverse. Each datagram's header is its initial counter. */
function applyKeystream(key: CipherKey, datagram: Buffer, data: Uint8Array): Buffer {
  return createCipheriv("aes-128-ctr", key, datagram.subarray(0, HEADER_BYTES)).update(data);
}
