import { REPLAY_WINDOW_MS, SignatureError, verifySignature } from "../../schema/calls/signing.ts";
import { receipts } from "../../schema/tables/receipts.ts";
import { sameSecret } from "../../schema/values/same-secret.ts";
import { ApiError } from "../http/api-error.ts";
import type { Access, Caller } from "../http/caller.ts";
import type { Edge } from "../platform/edge.ts";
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

/** Refuses a call that is unsigned, stale, altered, or was already made to any isolate. */
async function acceptWebhook(request: Request, body: Uint8Array, edge: Edge): Promise<void> {
  const id = verifiedId(request, body, edge);
  const fresh = await edge.database
    .insert(receipts)
    .values({ id: `webhook:${id}`, expiresAt: Date.now() + REPLAY_WINDOW_MS })
    .onConflictDoNothing();
  if (fresh.rowsAffected === 0) {
    throw new ApiError(401, "Webhook refused: this id was already used");
  }
}

function verifiedId(request: Request, body: Uint8Array, edge: Edge): string {
  const { pathname, search } = new URL(request.url);
  try {
    return verifySignature(
      edge.settings.WEBHOOK_SECRET,
      { method: request.method, path: pathname + search, body: new TextDecoder().decode(body) },
      Object.fromEntries(request.headers),
    );
  } catch (error) {
    throw error instanceof SignatureError ? new ApiError(401, error.message) : error;
  }
}
