import { EDGE_NOT_SET_UP, readSettings, SettingsError } from "../schema/values/settings.ts";
import { createApp, runScheduled } from "./app.ts";
import { ApiError, failure } from "./http/api-error.ts";
import { forwardedAddress } from "./platform/address.ts";
import { EdgeCore, type Platform } from "./platform/edge-core.ts";
import { EdgeSettings } from "./platform/settings.ts";

interface Bindings {
  BLOBS?: R2Bucket;
}

const app = createApp();
let platform: Platform | undefined;

function edgeFor(bindings: Bindings, context: ExecutionContext): EdgeCore {
  platform ??= platformOf(bindings);
  return new EdgeCore(platform, (work) => context.waitUntil(work));
}

function platformOf(bindings: Bindings): Platform {
  const settings = readSettings(EdgeSettings, bindings);
  if (!bindings.BLOBS) {
    throw new SettingsError("Bad setting BLOBS: must be bound to an R2 bucket");
  }
  return {
    settings,
    blobs: bindings.BLOBS,
    addressOf: (request) => forwardedAddress(request, settings.ADDRESS_HEADER) || peerOf(request),
    state: new Map(),
  };
}

/** Plain workerd reports the socket's peer, with its port. Cloudflare overwrites the header. */
function peerOf(request: Request): string {
  const peer = request.cf?.clientIp;
  return typeof peer === "string"
    ? peer.replace(/:\d+$/, "")
    : (request.headers.get("cf-connecting-ip") ?? "unknown");
}

/** A worker has no start at which to refuse. The message names the setting, never its value. */
function notSetUp(error: unknown): Response {
  if (!(error instanceof SettingsError)) {
    throw error;
  }
  return failure(new ApiError(503, `${EDGE_NOT_SET_UP} ${error.message}`));
}

export default {
  fetch(request, bindings, context): Response | Promise<Response> {
    try {
      return app.fetch(request, edgeFor(bindings, context));
    } catch (error) {
      return notSetUp(error);
    }
  },
  scheduled: (_controller, bindings, context) => runScheduled(edgeFor(bindings, context)),
} satisfies ExportedHandler<Bindings>;
