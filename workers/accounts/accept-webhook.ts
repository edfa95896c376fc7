import { REPLAY_WINDOW_MS, SignatureError, verifySignature } from "../../schema/calls/signing.ts";
import { receipts } from "../../schema/tables/receipts.ts";
import { ApiError } from "../http/api-error.ts";
import type { Edge } from "../platform/edge.ts";

/** Refuses a call that is unsigned, stale, altered, or was already made to any isolate. */
export async function acceptWebhook(request: Request, body: Uint8Array, edge: Edge): Promise<void> {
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
