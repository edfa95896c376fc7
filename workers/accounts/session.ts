import { and, desc, eq, notInArray, sql } from "drizzle-orm";
import * as z from "zod";
import { accounts, tokens } from "../../schema/tables/accounts.ts";
import { ApiError } from "../http/api-error.ts";
import { success } from "../http/route.ts";
import type { Edge } from "../platform/edge.ts";
import { Account } from "./account.ts";
import { clearAttempts, guessesAt } from "./attempts.ts";
import { sessionCookie } from "./cookie.ts";
import { DAY_MS, newToken } from "./tokens.ts";

const SESSION_MS = 30 * DAY_MS;
const MAX_SESSIONS = 20;

export const Session = z.object({
  token: z.string().describe("Send as `Authorization: Bearer`. A browser gets it as a cookie too"),
  expiresAt: z.int().describe("Unix milliseconds"),
  account: Account,
});

export function wrongLogin(): ApiError {
  return new ApiError(401, "The email or password is wrong");
}

export async function startSession(
  account: typeof accounts.$inferSelect,
  request: Request,
  edge: Edge,
): Promise<Response> {
  const { database } = edge;
  const { token, digest } = newToken("session");
  const now = Date.now();
  const expiresAt = now + SESSION_MS;
  const sessions = and(eq(tokens.accountId, account.id), eq(tokens.kind, "session"));
  const newest = database
    .select({ id: tokens.id })
    .from(tokens)
    .where(sessions)
    .orderBy(desc(tokens.id))
    .limit(MAX_SESSIONS);
  const [started] = await database.batch([
    // The password may have been changed while we were checking the old one.
    database.run(sql`
      insert into ${tokens} (account_id, kind, digest, expires_at, created_at)
      select id, 'session', ${digest}, ${expiresAt}, ${now} from ${accounts}
      where id = ${account.id} and password_hash = ${account.passwordHash}`),
    database.delete(tokens).where(and(sessions, notInArray(tokens.id, newest))),
    clearAttempts(database, guessesAt(account.email).key),
  ]);
  if (started.rowsAffected === 0) {
    throw wrongLogin();
  }
  const response = success({ token, expiresAt, account: Account.parse(account) });
  response.headers.set("set-cookie", sessionCookie(token, SESSION_MS, edge.originFor(request)));
  return response;
}

/** The reply that makes a browser drop its cookie. */
export function sessionEnded(request: Request, edge: Edge): Response {
  const response = success(null);
  response.headers.set("set-cookie", sessionCookie("", 0, edge.originFor(request)));
  return response;
}
