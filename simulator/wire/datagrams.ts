import { type CipherKey, createCipheriv } from "node:crypto";

const HEADER_BYTES = 16;
const MAX_DATAGRAM_BYTES = 1500;
const AUDIO_TYPE = 0x01;

interface UdpKeys {
  key: CipherKey;
  /** The template of every header that the toy sends. */
  nonce: Buffer;
}

interface Datagram {
  sequence: number;
  timestamp: number;
  payload: Buffer;
}

export function sealDatagram({ key, nonce }: UdpKeys, datagram: Datagram): Buffer {
  const header = Buffer.from(nonce);
  header.writeUInt16BE(datagram.payload.length, 2);
  header.writeUInt32BE(datagram.timestamp, 8);
  header.writeUInt32BE(datagram.sequence, 12);
  return Buffer.concat([header, applyKeystream(key, header, datagram.payload)]);
}

/** Undefined for anything that the firmware would discard. */
export function openDatagram({ key }: UdpKeys, bytes: Buffer): Datagram | undefined {
  const fits = bytes.length >= HEADER_BYTES && bytes.length <= MAX_DATAGRAM_BYTES;
  if (!fits || bytes[0] !== AUDIO_TYPE || bytes.readUInt16BE(2) !== bytes.length - HEADER_BYTES) {
    return undefined;
  }
  return {
    timestamp: bytes.readUInt32BE(8),
    sequence: bytes.readUInt32BE(12),
    payload: applyKeystream(key, bytes.subarray(0, HEADER_BYTES), bytes.subarray(HEADER_BYTES)),
  };
}

function applyKeystream(key: CipherKey, header: Buffer, bytes: Buffer): Buffer {
  return createCipheriv("aes-128-ctr", key, header).update(bytes);
}
