import { and, desc, eq, gt, inArray, sql } from "drizzle-orm";
import * as z from "zod";
import { tokens } from "../../schema/tables/accounts.ts";
import { Id, label } from "../../schema/values/fields.ts";
import { ApiError } from "../http/api-error.ts";
import { ownedBy } from "../http/caller.ts";
import { IdList } from "../http/paging.ts";
import { deletion, type Route, route } from "../http/route.ts";
import { digestOf } from "../platform/digest.ts";
import { accountIdOf } from "./account.ts";
import { DAY_MS, isSession, newToken, tokenOf } from "./tokens.ts";

const BASE = "/toy/account/token";
const MAX_API_TOKENS = 50;

export const Token = z.object({
  id: Id,
  kind: z.enum(tokens.kind.enumValues),
  name: z.string().nullable(),
  current: z.boolean().describe("Whether it made this call"),
  createdAt: z.int(),
  expiresAt: z.int(),
});

const list = route(
  {
    method: "GET",
    path: `${BASE}/list`,
    summary: "Your sessions and API tokens, newest first",
    access: "user",
    reply: z.array(Token),
  },
  async ({ edge, caller, request }) => {
    const current = digestOf(tokenOf(request));
    const rows = await edge.database
      .select()
      .from(tokens)
      .where(and(eq(tokens.accountId, accountIdOf(caller)), gt(tokens.expiresAt, Date.now())))
      .orderBy(desc(tokens.id));
    return rows.map((row) => Token.parse({ ...row, current: row.digest === current }));
  },
);

const create = route(
  {
    method: "POST",
    path: BASE,
    summary: "Make an API token with your own rights. It is shown only this once",
    access: "user",
    body: z.object({ name: label(100), expiresInDays: z.int().min(1).max(3650).default(365) }),
    reply: z.object({ id: Id, token: z.string(), expiresAt: z.int() }),
  },
  async ({ edge, caller, request, body }) => {
    const accountId = accountIdOf(caller);
    if (!isSession(tokenOf(request))) {
      // Otherwise a leaked token could outlive its revocation through one that it made.
      throw new ApiError(403, "An API token cannot make another. Log in to make one");
    }
    const { token, digest } = newToken("api");
    const now = Date.now();
    const expiresAt = now + body.expiresInDays * DAY_MS;
    const [made] = await edge.database.all<{ id: number }>(sql`
      insert into ${tokens} (account_id, kind, name, digest, expires_at, created_at)
      select ${accountId}, 'api', ${body.name}, ${digest}, ${expiresAt}, ${now}
      where ${MAX_API_TOKENS} > (
        select count(*) from ${tokens}
        where account_id = ${accountId} and kind = 'api' and expires_at > ${now})
      returning id`);
    if (!made) {
      throw new ApiError(409, `An account may have ${MAX_API_TOKENS} API tokens. Revoke one first`);
    }
    return { id: made.id, token, expiresAt };
  },
);

const deletes = deletion(
  {
    path: BASE,
    summary: "Revoke sessions and API tokens: your own, or as an admin anyone's",
    access: "user",
    body: IdList,
  },
  async ({ edge, caller, body }) => {
    await edge.database
      .delete(tokens)
      .where(and(inArray(tokens.id, body), ownedBy(caller, tokens.accountId)));
    return null;
  },
);

export const tokenRoutes: Route[] = [list, create, ...deletes];
