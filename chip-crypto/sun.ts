import { cbc, cmac, ecb } from "@noble/ciphers/aes.js";
import {
  bytesToNumberBE,
  concatBytes,
  equalBytes,
  hexToBytes,
  utf8ToBytes,
} from "@noble/ciphers/utils.js";

/** What an NTAG 424 DNA mirrors into its URL at each tap (SUN, NXP's AN12196). */
interface SunMessage {
  /** Encrypted, or else the UID and the counter, low byte first, in clear. */
  identity: { encrypted: Uint8Array } | { uid: Uint8Array; counter: Uint8Array };
  encryptedFile?: Uint8Array;
  /** The text that the MAC covers: from the file data up to the MAC, or nothing. */
  macInput: Uint8Array;
  mac: Uint8Array;
}

const field = (names: string, digits: number): RegExp =>
  new RegExp(`(?:^|[?&])(?:${names})=([0-9a-f]{${digits}})(?:&|$)`, "i");

const ENCRYPTED_IDENTITY = field("picc_data|e", 32);
const UID = field("uid", 14);
const COUNTER = field("ctr", 6);
const MAC = field("cmac|c", 16);
const FILE_AND_MAC = /(?:^|[?&])enc=(((?:[0-9a-f]{32})+)(?:&cmac=|&c=)?)([0-9a-f]{16})(?:&|$)/i;

/** Reads the URL as the card gave it, or only its query. Undefined if it holds no message. */
export function readSunMessage(url: string): SunMessage | undefined {
  const identity = readIdentity(url);
  const [, macInput = "", file, mac = MAC.exec(url)?.[1]] = FILE_AND_MAC.exec(url) ?? [];
  if (identity === undefined || mac === undefined) {
    return undefined;
  }
  return {
    identity,
    encryptedFile: file ? hexToBytes(file) : undefined,
    macInput: utf8ToBytes(macInput),
    mac: hexToBytes(mac),
  };
}

function readIdentity(url: string): SunMessage["identity"] | undefined {
  const [encrypted, uid, counter] = [ENCRYPTED_IDENTITY, UID, COUNTER].map(
    (pattern) => pattern.exec(url)?.[1],
  );
  if (encrypted) {
    return { encrypted: hexToBytes(encrypted) };
  }
  return uid && counter
    ? { uid: hexToBytes(uid), counter: hexToBytes(counter).reverse() }
    : undefined;
}

/** The keys that open and check a card's SUN messages. */
export interface SunKeys {
  /** One for all cards, since the UID is not known until it has been used. */
  metaKey: Uint8Array;
  fileKeyOf(uid: Uint8Array): Uint8Array;
}

interface SunTap {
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
