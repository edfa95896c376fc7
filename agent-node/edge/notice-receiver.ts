import { Notice } from "../../schema/calls/notices.ts";
import type { Secrets } from "../../schema/calls/signing.ts";
import { describeFault } from "../../schema/values/fields.ts";
import type { Clock } from "../platform/clock.ts";
import { type Endpoint, jsonReply } from "../platform/http.ts";
import { signedEndpoint } from "./signed-endpoint.ts";

/** The endpoint for the edge's webhooks. */
export function noticeReceiver(
  secrets: Secrets,
  clock: Clock,
  deliver: (notice: Notice) => void,
): Endpoint {
  return signedEndpoint(secrets, clock, (body) => {
    const notice = Notice.safeParse(parseOrNull(body));
    if (!notice.success) {
      return jsonReply(400, { error: describeFault(notice.error) });
    }
    deliver(notice.data);
    return jsonReply(200, { status: "ok" });
  });
}

function parseOrNull(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return null;
  }
}
