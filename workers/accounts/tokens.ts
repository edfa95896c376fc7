import { bytesToHex, randomBytes } from "@noble/hashes/utils.js";
import { and, eq, gt, lte } from "drizzle-orm";
import { accounts, tokens } from "../../schema/tables/accounts.ts";
import type { Database } from "../platform/database.ts";
import { digestOf } from "../platform/digest.ts";
import type { Edge } from "../platform/edge.ts";
import { sessionCookieOf } from "./cookie.ts";

type TokenKind = typeof tokens.$inferSelect.kind;

export const DAY_MS = 24 * 3_600_000;

/** The prefix lets a secret scanner find a token, and spares the database any other string. */
const TOKEN = /^cheeko_(session|api)_[0-9a-f]{64}$/;

export function newToken(kind: TokenKind): { token: string; digest: string } {
  const token = `cheeko_${kind}_${bytesToHex(randomBytes(32))}`;
  return { token, digest: digestOf(token) };
}

export function bearerOf(request: Request): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.headers.get("authorization") ?? "")?.[1];
}

/** What the request offers as proof, valid or not. */
export function tokenOf(request: Request): string {
  return bearerOf(request) ?? sessionCookieOf(request) ?? "";
}

export function isSession(token: string): boolean {
  return TOKEN.exec(token)?.[1] === "session";
}

/** Read afresh for each request, so that a revocation holds at once in every isolate. */
export async function holderOf(
  token: string,
  database: Database,
): Promise<{ role: "admin" | "parent"; accountId: number } | undefined> {
  if (!TOKEN.test(token)) {
    return undefined;
  }
  const [holder] = await database
    .select({ role: accounts.role, accountId: accounts.id })
    .from(tokens)
    .innerJoin(accounts, eq(accounts.id, tokens.accountId))
    .where(and(eq(tokens.digest, digestOf(token)), gt(tokens.expiresAt, Date.now())));
  return holder;
}

export async function forgetExpiredTokens(edge: Edge): Promise<void> {
  await edge.database.delete(tokens).where(lte(tokens.expiresAt, Date.now()));
}
