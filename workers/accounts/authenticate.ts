import { sameSecret } from "../../schema/values/same-secret.ts";
import { ApiError } from "../http/api-error.ts";
import type { Access, Caller } from "../http/caller.ts";
import type { Edge } from "../platform/edge.ts";
import { acceptWebhook } from "./accept-webhook.ts";
import { requireOwnPage } from "./cookie.ts";
import { bearerOf, holderOf, tokenOf } from "./tokens.ts";

/** Says who is calling, or refuses them. The body is read only to check a signature. */
export async function authenticate(
  access: Access,
  request: Request,
  body: () => Promise<Uint8Array>,
  edge: Edge,
): Promise<Caller> {
  if (access === "public") {
    return { role: "anonymous" };
  }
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
