import { Webhook } from "standardwebhooks";

/** Standard Webhooks accepts a timestamp this far either side of now. */
const TOLERANCE_MS = 5 * 60_000;

/** How long a receiver must remember a webhook id to refuse every replay of it. */
export const REPLAY_WINDOW_MS = 2 * TOLERANCE_MS;

/** Signs with the first; accepts any. */
export type Secrets = readonly [string, ...string[]];

interface SignedRequest {
  method: string;
  /** Path and query. */
  path: string;
  body: string;
}

/** A signed call was refused, and the message says why. */
export class SignatureError extends Error {}

/** Standard Webhooks covers neither method nor path, so they lead the signed payload. */
function payload(request: SignedRequest): string {
  return `${request.method} ${request.path}\n${request.body}`;
}

export function signatureHeaders(
  secrets: Secrets,
  request: SignedRequest,
  sentAt: Date = new Date(),
): Record<string, string> {
  const id = `msg_${crypto.randomUUID()}`;
  return {
    "webhook-id": id,
    "webhook-timestamp": String(Math.floor(sentAt.getTime() / 1000)),
    "webhook-signature": new Webhook(secrets[0]).sign(id, sentAt, payload(request)),
  };
}

/** Returns the webhook's id, which the receiver must refuse if it has seen it before. */
export function verifySignature(
  secrets: Secrets,
  request: SignedRequest,
  headers: Record<string, string>,
): string {
  let cause = "";
  for (const secret of secrets) {
    try {
      new Webhook(secret).verify(payload(request), headers, { jsonParse: false });
      return headers["webhook-id"] ?? "";
    } catch (error) {
      cause = error instanceof Error ? error.message : String(error);
    }
  }
  throw new SignatureError(`Webhook signature refused: ${cause}`);
}
