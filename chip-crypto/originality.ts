import { ecdsa, weierstrass } from "@noble/curves/abstract/weierstrass.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { hexToBytes } from "@noble/hashes/utils.js";
import { NXP_KEYS } from "./nxp-keys.ts";

/** NXP signs the UID itself, so the hash goes unused, and leaves `s` in either half of its range. */
const AS_NXP_SIGNS = { prehash: false, lowS: false };

const schemes = NXP_KEYS.map(({ curve, signatureBytes, publicKeys }) => ({
  signatureBytes,
  publicKeys: Object.entries(publicKeys),
  verify: ecdsa(weierstrass(curve), sha256).verify,
}));

/**
 * The name of the NXP key that signed a UID, or undefined if none did. Every key on the curve is
 * tried, since sources disagree on which chip has which.
 */
export function signerOf(uid: Uint8Array, signature: Uint8Array): string | undefined {
  const scheme = schemes.find(({ signatureBytes }) => signatureBytes === signature.length);
  // With no hash, anyone can work out a signature of zero from the public key alone.
  if (scheme === undefined || uid.every((byte) => byte === 0)) {
    return undefined;
  }
  return scheme.publicKeys.find(([, key]) =>
    scheme.verify(signature, uid, hexToBytes(key), AS_NXP_SIGNS),
  )?.[0];
}
