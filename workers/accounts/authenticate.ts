import { sameSecret } from "../../schema/values/same-secret.ts";
import { acceptWebhook } from "../events/accept-webhook.ts";
import { ApiError } from "../http/api-error.ts";
import type { Edge } from "../platform/edge.ts";
import type { Access, Caller } from "./caller.ts";
import { requireOwnPage } from "./cookie.ts";
import { bearerOf, holderOf, tokenOf } from "./tokens.ts";

export async function authenticate(
  access: Exclude<Access, "public">,
  request: Request,
  body: () => Promise<Uint8Array>,
  edge: Edge,
): Promise<Caller> {
  const signed = request.headers.has("webhook-signature");
  if (access === "host" || (access === "host-or-admin" && signed)) {
    await acceptWebhook(request, await body(), edge);
    return { role: "host" };
  }
  const bearer = bearerOf(request);
  if (bearer !== undefined && sameSecret(edge.settings.ADMIN_TOKEN, bearer)) {
    return { role: "admin", accountId: null };
  }
  const holder = await holderOf(tokenOf(request), edge.database);
  if (!holder) {
    throw new ApiError(401, "Log in, or send a valid token as Authorization: Bearer <token>", {
      headers: { "www-authenticate": "Bearer" },
    });
  }
  if (bearer === undefined && !["GET", "HEAD"].includes(request.method)) {
    requireOwnPage(request, edge);
  }
  if (holder.role !== "admin" && access !== "user") {
    throw new ApiError(403, "Only an admin may do this");
  }
  return holder;
}
