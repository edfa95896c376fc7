import { cbc, ecb } from "@noble/ciphers/aes.js";
import { bytesToNumberBE, numberToBytesBE } from "@noble/ciphers/utils.js";

const BLOCK = 16;
const PADDED = 2 * BLOCK;
const RAW = { disablePadding: true };

/**
 * A card's own AES-128 key, by NXP's AN10922, from 1 to 31 bytes that start with its UID. This is
 * CMAC but for the padding, which always fills two blocks, so a library's CMAC will not do.
 */
export function diversifyKey(masterKey: Uint8Array, input: Uint8Array): Uint8Array {
  const message = new Uint8Array(PADDED);
  message.set([0x01, ...input]);
  let subkey = double(bytesToNumberBE(ecb(masterKey, RAW).encrypt(new Uint8Array(BLOCK))));
  if (1 + input.length < PADDED) {
    message[1 + input.length] = 0x80;
    subkey = double(subkey);
  }
  message.set(numberToBytesBE(bytesToNumberBE(message.subarray(BLOCK)) ^ subkey, BLOCK), BLOCK);
  return cbc(masterKey, new Uint8Array(BLOCK), RAW).encrypt(message).slice(BLOCK);
}

function double(block: bigint): bigint {
  return BigInt.asUintN(128, block << 1n) ^ ((block >> 127n) * 0x87n);
}
