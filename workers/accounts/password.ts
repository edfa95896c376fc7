import { bytesToHex, hexToBytes, randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { sameSecret } from "../../schema/values/same-secret.ts";

interface Cost {
  iterations: number;
  passes: number;
}

/**
 * OWASP asks for 210,000 iterations of PBKDF2-SHA512. Cloudflare refuses more than 100,000 in one
 * call, though workerd on this machine would not, so each pass takes the last one's output.
 */
const COST: Cost = { iterations: 70_000, passes: 3 };
const STORED = /^pbkdf2-sha512\$(\d+)x(\d+)\$([0-9a-f]{32})\$[0-9a-f]{64}$/;

export function hashPassword(password: string): Promise<string> {
  return hashWith(password, randomBytes(16), COST);
}

/** Takes as long with no account as with one, so the delay does not say who has an account. */
export async function checkPassword(password: string, stored = ""): Promise<boolean> {
  const [, iterations, passes, salt] = STORED.exec(stored) ?? [];
  if (salt === undefined) {
    await hashPassword(password);
    return false;
  }
  const cost = { iterations: Number(iterations), passes: Number(passes) };
  return sameSecret(stored, await hashWith(password, hexToBytes(salt), cost));
}

async function hashWith(password: string, salt: Uint8Array, cost: Cost): Promise<string> {
  const { iterations, passes } = cost;
  const algorithm = { name: "PBKDF2", hash: "SHA-512", salt, iterations };
  // Keyboards differ in how they compose the same letter.
  let secret: Uint8Array = utf8ToBytes(password.normalize("NFKC"));
  for (let pass = 0; pass < passes; pass++) {
    const key = await crypto.subtle.importKey("raw", secret, "PBKDF2", false, ["deriveBits"]);
    secret = new Uint8Array(await crypto.subtle.deriveBits(algorithm, key, 256));
  }
  return `pbkdf2-sha512$${iterations}x${passes}$${bytesToHex(salt)}$${bytesToHex(secret)}`;
}
