import type { IncomingMessage } from "node:http";
import { sameSecret } from "../../../schema/values/same-secret.ts";

const LOOPBACK = /^(::1$|(::ffff:)?127\.)/;
/** Through a proxy on this machine, the whole world comes from loopback. */
const PROXY_HEADERS = ["forwarded", "x-forwarded-for", "x-real-ip", "via"];

/** Toys must reach the host's port, so anyone can. The size of a fleet is not for anyone. */
export function mayReadMetrics(request: IncomingMessage, token: string | undefined): boolean {
  const { headers, socket } = request;
  if (token) {
    return sameSecret(headers.authorization ?? "", `Bearer ${token}`);
  }
  return LOOPBACK.test(socket.remoteAddress ?? "") && !PROXY_HEADERS.some((name) => headers[name]);
}
