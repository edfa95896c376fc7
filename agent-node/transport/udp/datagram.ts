import { type CipherKey, createCipheriv } from "node:crypto";

const HEADER_BYTES = 16;
const AUDIO_TYPE = 1;

export interface Header {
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
export function nonce(key: CipherKey, connectionId: number): Buffer {
  return seal(key, { connectionId, timestamp: 0, sequence: 0 }, new Uint8Array());
}

/** Counter mode is its own inverse. Each datagram's header is its initial counter. */
function applyKeystream(key: CipherKey, datagram: Buffer, data: Uint8Array): Buffer {
  return createCipheriv("aes-128-ctr", key, datagram.subarray(0, HEADER_BYTES)).update(data);
}
