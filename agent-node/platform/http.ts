import { createServer, type IncomingMessage, type Server } from "node:http";
import type { Logger } from "pino";

/** A whole HTTP response from one of the host's endpoints. */
export interface Reply {
  status: number;
  contentType: string;
  body: string;
}

/** Answers the requests for one method and path. */
export type Endpoint = (request: IncomingMessage) => Reply | Promise<Reply>;

export function jsonReply(status: number, value: object): Reply {
  return { status, contentType: "application/json", body: JSON.stringify(value) };
}

const REQUEST_TIMEOUT_MS = 10_000;

/** The host's few endpoints, keyed like "GET /health". Toys' WebSockets share the server. */
export function createHostServer(endpoints: Map<string, Endpoint>, log: Logger): Server {
  async function respond(request: IncomingMessage): Promise<Reply> {
    const endpoint = endpoints.get(`${request.method} ${request.url?.split("?")[0]}`);
    try {
      return (await endpoint?.(request)) ?? jsonReply(404, { error: "No such route" });
    } catch (error) {
      log.error({ cause: String(error) }, "A request to the host failed");
      return jsonReply(500, { error: "Internal error" });
    }
  }

  const limits = { requestTimeout: REQUEST_TIMEOUT_MS, connectionsCheckingInterval: 5000 };
  return createServer(limits, async (request, response) => {
    const { status, contentType, body } = await respond(request);
    response.statusCode = status;
    response.setHeader("content-type", contentType);
    response.end(body);
  });
}
