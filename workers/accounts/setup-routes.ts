import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { eq, sql } from "drizzle-orm";
import * as z from "zod";
import { accounts } from "../../schema/tables/accounts.ts";
import { sameSecret } from "../../schema/values/same-secret.ts";
import { ApiError } from "../http/api-error.ts";
import { type Route, route } from "../http/route.ts";
import type { Edge } from "../platform/edge.ts";
import { Email, explainConflict, NewPassword } from "./account.ts";
import { limitAttempts, loginsFrom } from "./attempts.ts";
import { recordChange } from "./audit.ts";
import { refuseOtherSites } from "./cookie.ts";
import { hashPassword } from "./password.ts";
import { Session, startSession } from "./session.ts";

const isAdmin = eq(accounts.role, "admin");

/** Derived, not stored. It dies with the first admin's arrival, as the last one cannot leave. */
function setupTokenOf({ settings }: Edge): string {
  const mac = hmac(sha256, utf8ToBytes(settings.ADMIN_TOKEN), utf8ToBytes("first admin"));
  return bytesToHex(mac.subarray(0, 16));
}

const readSetupToken = route(
  {
    method: "GET",
    path: "/toy/admin/account/setup-token",
    summary: "The token that makes the first admin; null once there is one",
    access: "admin",
    reply: z.object({ setupToken: z.string().nullable() }),
  },
  async ({ edge }) => {
    const admins = await edge.database.$count(accounts, isAdmin);
    return { setupToken: admins === 0 ? setupTokenOf(edge) : null };
  },
);

const setUp = route(
  {
    method: "POST",
    path: "/toy/account/setup",
    summary: "Make the first admin's account and log in to it",
    access: "public",
    body: z.object({ setupToken: z.string().max(256), email: Email, password: NewPassword }),
    reply: Session,
  },
  async ({ edge, request, body }) => {
    refuseOtherSites(request, edge);
    await limitAttempts(edge, loginsFrom(request, edge));
    if (!sameSecret(setupTokenOf(edge), body.setupToken)) {
      throw new ApiError(403, "The setup token is wrong");
    }
    const passwordHash = await hashPassword(body.password);
    const [account] = await edge.database
      .insert(accounts)
      .select(
        sql`select null, ${body.email}, 'admin', ${passwordHash}, ${Date.now()}
          where not exists (select 1 from ${accounts} where ${isAdmin})`,
      )
      .returning()
      .catch(explainConflict);
    if (!account) {
      throw new ApiError(409, "There is already an admin. Log in, or ask them for an account");
    }
    await recordChange(edge, account.id, {
      action: "POST /toy/account/setup",
      records: [`id=${account.id}`],
      fields: ["email", "password"],
    });
    return startSession(account, request, edge);
  },
);

export const setupRoutes: Route[] = [readSetupToken, setUp];
