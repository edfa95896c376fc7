import { cbc, cmac, ecb } from "@noble/ciphers/aes.js";
import { bytesToNumberBE, concatBytes, equalBytes, hexToBytes } from "@noble/ciphers/utils.js";
import type { SunMessage } from "./sun-message.ts";

export interface SunKeys {
  /** One for all cards, since the UID is not known until it has been used. */
  metaKey: Uint8Array;
  fileKeyOf(uid: Uint8Array): Uint8Array;
}

export interface SunTap {
  uid: Uint8Array;
  counter: number;
  file?: Uint8Array;
}

const RAW = { disablePadding: true };
const UID_AND_COUNTER_FOLLOW = 0xc7;
const MAC_KEY_LABEL = hexToBytes("3CC300010080");
const FILE_KEY_LABEL = hexToBytes("C33C00010080");

/** Undefined unless a card with these keys made the message. It may still have been seen before. */
export function openSunMessage(message: SunMessage, keys: SunKeys): SunTap | undefined {
  const { uid, counter, isWellFormed } = revealIdentity(message.identity, keys.metaKey);
  const fileKey = keys.fileKeyOf(uid);
  const sessionKey = (label: Uint8Array): Uint8Array =>
    cmac(concatBytes(label, uid, counter), fileKey);
  const mac = cmac(message.macInput, sessionKey(MAC_KEY_LABEL)).filter((_, index) => index % 2);
  if (!equalBytes(mac, message.mac) || !isWellFormed) {
    return undefined;
  }
  const { encryptedFile } = message;
  return {
    uid,
    counter: Number(bytesToNumberBE(counter.toReversed())),
    file: encryptedFile && decryptFile(encryptedFile, sessionKey(FILE_KEY_LABEL), counter),
  };
}

function revealIdentity(
  identity: SunMessage["identity"],
  metaKey: Uint8Array,
): { uid: Uint8Array; counter: Uint8Array; isWellFormed: boolean } {
  if ("uid" in identity) {
    return { ...identity, isWellFormed: true };
  }
  const block = ecb(metaKey, RAW).decrypt(identity.encrypted);
  return {
    uid: block.slice(1, 8),
    counter: block.slice(8, 11),
    isWellFormed: block[0] === UID_AND_COUNTER_FOLLOW,
  };
}

function decryptFile(encrypted: Uint8Array, key: Uint8Array, counter: Uint8Array): Uint8Array {
  const vector = ecb(key, RAW).encrypt(concatBytes(counter, new Uint8Array(13)));
  return cbc(key, vector, RAW).decrypt(encrypted);
}
