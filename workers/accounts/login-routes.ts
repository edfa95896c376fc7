import { eq } from "drizzle-orm";
import * as z from "zod";
import { accounts, tokens } from "../../schema/tables/accounts.ts";
import { ApiError } from "../http/api-error.ts";
import { type Route, route } from "../http/route.ts";
import { digestOf } from "../platform/digest.ts";
import { Email, explainConflict, NewPassword, Password } from "./account.ts";
import { guessesAt, limitAttempts, loginsFrom, registrationsFrom } from "./attempts.ts";
import { refuseOtherSites } from "./cookie.ts";
import { checkPassword, hashPassword } from "./password.ts";
import { Session, sessionEnded, startSession, wrongLogin } from "./session.ts";
import { tokenOf } from "./tokens.ts";

const register = route(
  {
    method: "POST",
    path: "/toy/account/register",
    summary: "Make a parent's account and log in to it",
    access: "public",
    body: z.object({ email: Email, password: NewPassword }),
    reply: Session,
  },
  async ({ edge, request, body }) => {
    refuseOtherSites(request, edge);
    if (edge.settings.REGISTRATION === "closed") {
      throw new ApiError(403, "Registration is closed. Ask an admin for an account");
    }
    await limitAttempts(edge, registrationsFrom(request, edge));
    const passwordHash = await hashPassword(body.password);
    const account = await edge.database
      .insert(accounts)
      .values({ email: body.email, role: "parent", passwordHash })
      .returning()
      .get()
      .catch(explainConflict);
    return startSession(account, request, edge);
  },
);

const logIn = route(
  {
    method: "POST",
    path: "/toy/account/login",
    summary: "Log in with an email and a password",
    access: "public",
    body: z.object({ email: Email, password: Password }),
    reply: Session,
  },
  async ({ edge, request, body }) => {
    refuseOtherSites(request, edge);
    await limitAttempts(edge, loginsFrom(request, edge));
    await limitAttempts(edge, guessesAt(body.email));
    const [account] = await edge.database
      .select()
      .from(accounts)
      .where(eq(accounts.email, body.email));
    const right = await checkPassword(body.password, account?.passwordHash);
    if (!account || !right) {
      throw wrongLogin();
    }
    return startSession(account, request, edge);
  },
);

const logOut = route(
  {
    method: "POST",
    path: "/toy/account/logout",
    summary: "Revoke the session or API token that makes this call",
    access: "user",
  },
  async ({ edge, request }) => {
    await edge.database.delete(tokens).where(eq(tokens.digest, digestOf(tokenOf(request))));
    return sessionEnded(request, edge);
  },
);

export const loginRoutes: Route[] = [register, logIn, logOut];
