import { and, eq, ne } from "drizzle-orm";
import * as z from "zod";
import { accounts, tokens } from "../../schema/tables/accounts.ts";
import { ApiError, found } from "../http/api-error.ts";
import type { Caller } from "../http/caller.ts";
import { type Route, route } from "../http/route.ts";
import { digestOf } from "../platform/digest.ts";
import type { Edge } from "../platform/edge.ts";
import { Account, accountIdOf, NewPassword, Password } from "./account.ts";
import { clearAttempts, guessesAt, limitAttempts } from "./attempts.ts";
import { checkPassword, hashPassword } from "./password.ts";
import { removeAccounts } from "./remove.ts";
import { sessionEnded } from "./session.ts";
import { tokenOf } from "./tokens.ts";

async function accountOf(caller: Caller, edge: Edge): Promise<typeof accounts.$inferSelect> {
  const own = eq(accounts.id, accountIdOf(caller));
  return found(await edge.database.select().from(accounts).where(own).get(), "Account");
}

/** A borrowed session must not be a way to guess the password freely. */
async function confirmed(caller: Caller, password: string, edge: Edge): Promise<Account> {
  const account = await accountOf(caller, edge);
  await limitAttempts(edge, guessesAt(account.email));
  if (!(await checkPassword(password, account.passwordHash))) {
    throw new ApiError(403, "The password is wrong");
  }
  return account;
}

const read = route(
  {
    method: "GET",
    path: "/toy/account",
    summary: "Your own account",
    access: "user",
    reply: Account,
  },
  async ({ edge, caller }) => Account.parse(await accountOf(caller, edge)),
);

const changePassword = route(
  {
    method: "PUT",
    path: "/toy/account/password",
    summary: "Change your password, which ends your other sessions",
    access: "user",
    body: z.object({ password: Password, newPassword: NewPassword }),
  },
  async ({ edge, caller, request, body }) => {
    const { database } = edge;
    const { id, email } = await confirmed(caller, body.password, edge);
    const passwordHash = await hashPassword(body.newPassword);
    const others = ne(tokens.digest, digestOf(tokenOf(request)));
    await database.batch([
      database.update(accounts).set({ passwordHash }).where(eq(accounts.id, id)),
      database
        .delete(tokens)
        .where(and(eq(tokens.accountId, id), eq(tokens.kind, "session"), others)),
      clearAttempts(database, guessesAt(email).key),
    ]);
    return null;
  },
);

const close = route(
  {
    method: "POST",
    path: "/toy/account/delete",
    summary: "Delete your account, with your children's data and your toys",
    access: "user",
    body: z.object({ password: Password }),
  },
  async ({ edge, caller, request, body }) => {
    const { id } = await confirmed(caller, body.password, edge);
    await removeAccounts(edge, [id]);
    return sessionEnded(request, edge);
  },
);

export const ownRoutes: Route[] = [read, changePassword, close];
