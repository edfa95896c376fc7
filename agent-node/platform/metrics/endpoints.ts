import type { IncomingMessage } from "node:http";
import type { HostSettings } from "../../settings.ts";
import { type Endpoint, jsonReply, type Reply } from "../http.ts";
import { mayReadMetrics } from "./access.ts";
import type { Levels, Metrics } from "./metrics.ts";

const REFUSAL = "Metrics need METRICS_TOKEN as a bearer token, or without one, a local caller";

/** What a supervisor, a load balancer and Prometheus ask of the host. */
export function statusEndpoints(
  metrics: Metrics,
  levels: () => Levels,
  readVoiceStatus: () => { state: string },
  { METRICS_TOKEN: token, HOST_ROLE, GOOGLE_API_KEY }: HostSettings,
): Map<string, Endpoint> {
  function health(request: IncomingMessage): Reply {
    const voiceStatus = readVoiceStatus();
    return jsonReply(200, {
      status: "ok",
      // A bridge cannot see the hosts behind it, and takes its key as a sign that they have one.
      conversation:
        HOST_ROLE === "bridge" ? Boolean(GOOGLE_API_KEY) : voiceStatus.state === "ready",
      voice: voiceStatus.state,
      ...(mayReadMetrics(request, token) && { ...levels(), voiceStatus }),
    });
  }

  function readiness(): Reply {
    const { ready } = levels();
    return jsonReply(ready ? 200 : 503, { status: ready ? "ready" : "not ready" });
  }

  function scrape(request: IncomingMessage): Reply | Promise<Reply> {
    const allowed = mayReadMetrics(request, token);
    return allowed ? metrics.report(levels()) : jsonReply(403, { error: REFUSAL });
  }

  return new Map([
    ["GET /health", health],
    ["GET /ready", readiness],
    ["GET /metrics", scrape],
  ]);
}
