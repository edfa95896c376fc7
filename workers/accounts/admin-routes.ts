import { and, count, eq } from "drizzle-orm";
import * as z from "zod";
import { accounts, tokens } from "../../schema/tables/accounts.ts";
import { Id, text } from "../../schema/values/fields.ts";
import { found } from "../http/api-error.ts";
import {
  Created,
  contains,
  IdList,
  IdParams,
  offsetOf,
  PageQuery,
  pageOf,
  toPage,
} from "../http/paging.ts";
import { deletion, type Route, route } from "../http/route.ts";
import { runAll } from "../platform/database.ts";
import { Account, accountColumns, Email, explainConflict, NewPassword, Role } from "./account.ts";
import { clearAttempts, guessesAt } from "./attempts.ts";
import { hashPassword } from "./password.ts";
import { removeAccounts } from "./remove.ts";

const BASE = "/toy/admin/account";
const Fields = z.object({ email: Email, role: Role, password: NewPassword });

const page = route(
  {
    method: "GET",
    path: `${BASE}/page`,
    summary: "A page of accounts",
    access: "admin",
    query: PageQuery.extend({ email: text(254).optional(), role: Role.optional() }),
    reply: pageOf(Account),
  },
  async ({ edge: { database }, query }) => {
    const filter = and(
      contains(accounts.email, query.email),
      query.role && eq(accounts.role, query.role),
    );
    const [list, [counted]] = await database.batch([
      database
        .select(accountColumns)
        .from(accounts)
        .where(filter)
        .orderBy(accounts.id)
        .limit(query.limit)
        .offset(offsetOf(query)),
      database.select({ total: count() }).from(accounts).where(filter),
    ]);
    return toPage(query, list, counted?.total ?? 0);
  },
);

const read = route(
  {
    method: "GET",
    path: `${BASE}/:id`,
    summary: "One account",
    access: "admin",
    params: IdParams,
    reply: Account,
  },
  async ({ edge: { database }, params }) => {
    const named = eq(accounts.id, params.id);
    return found(
      await database.select(accountColumns).from(accounts).where(named).get(),
      "Account",
    );
  },
);

const create = route(
  {
    method: "POST",
    path: BASE,
    summary: "Make an account",
    access: "admin",
    body: Fields,
    reply: Created,
  },
  async ({ edge, body: { password, ...fields } }) =>
    edge.database
      .insert(accounts)
      .values({ ...fields, passwordHash: await hashPassword(password) })
      .returning({ id: accounts.id })
      .get()
      .catch(explainConflict),
);

const update = route(
  {
    method: "PUT",
    path: BASE,
    summary: "Change an account. A new password revokes all its sessions and API tokens",
    access: "admin",
    body: Fields.partial().extend({ id: Id }),
  },
  async ({ edge: { database }, body: { id, password, ...fields } }) => {
    const named = eq(accounts.id, id);
    const before = found(await database.select().from(accounts).where(named).get(), "Account");
    const email = fields.email ?? before.email;
    const passwordHash = password && (await hashPassword(password));
    const reset = [
      database.delete(tokens).where(eq(tokens.accountId, id)),
      clearAttempts(database, guessesAt(email).key),
    ];
    await runAll(database, [
      database.update(accounts).set({ email, role: fields.role, passwordHash }).where(named),
      ...(password ? reset : []),
    ]).catch(explainConflict);
    return null;
  },
);

const deletes = deletion(
  {
    path: BASE,
    summary: "Delete accounts, with their children's data and their toys",
    access: "admin",
    body: IdList,
  },
  async ({ edge, body }) => {
    await removeAccounts(edge, body);
    return null;
  },
);

export const adminRoutes: Route[] = [page, read, create, update, ...deletes];
