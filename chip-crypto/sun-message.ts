import { hexToBytes, utf8ToBytes } from "@noble/ciphers/utils.js";

/** What an NTAG 424 DNA mirrors into its URL at each tap (SUN, NXP's AN12196). */
export interface SunMessage {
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
