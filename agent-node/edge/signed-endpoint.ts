import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import {
  REPLAY_WINDOW_MS,
  type Secrets,
  SignatureError,
  verifySignature,
} from "../../schema/calls/signing.ts";
import type { Clock } from "../platform/clock.ts";
import { type Endpoint, jsonReply, type Reply } from "../platform/http.ts";

const MAX_BODY_BYTES = 16 * 1024;

/** An endpoint for holders of a webhook secret. It refuses stale, altered and replayed calls. */
export function signedEndpoint(
  secrets: Secrets,
  clock: Clock,
  answer: (body: string) => Reply,
): Endpoint {
  /** Oldest first. Only signed calls get here, so the edge's own pace bounds it. */
  const expiryById = new Map<string, number>();

  function isFresh(id: string): boolean {
    for (const [seenId, expiry] of expiryById) {
      if (expiry > clock.elapsed()) {
        break;
      }
      expiryById.delete(seenId);
    }
    if (expiryById.has(id)) {
      return false;
    }
    expiryById.set(id, clock.elapsed() + REPLAY_WINDOW_MS);
    return true;
  }

  return async (request: IncomingMessage): Promise<Reply> => {
    if (!(Number(request.headers["content-length"]) <= MAX_BODY_BYTES)) {
      return refusal(413, `A webhook needs a Content-Length of at most ${MAX_BODY_BYTES}`);
    }
    const body = await text(request);
    try {
      const signed = { method: "POST", path: request.url ?? "", body };
      const headers = Object.entries(request.headers).map(([name, value]) => [name, `${value}`]);
      if (!isFresh(verifySignature(secrets, signed, Object.fromEntries(headers)))) {
        return refusal(401, "Webhook refused: this id was already used");
      }
    } catch (error) {
      if (error instanceof SignatureError) {
        return refusal(401, error.message);
      }
      throw error;
    }
    return answer(body);
  };
}

function refusal(status: number, error: string): Reply {
  return jsonReply(status, { error });
}
