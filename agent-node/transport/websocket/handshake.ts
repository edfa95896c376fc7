import type { IncomingHttpHeaders } from "node:http";
import { Mac } from "../../../schema/values/mac.ts";

const SUBPROTOCOL = "cheeko";

interface Handshake {
  token: string;
  mac: Mac | undefined;
  protocolVersion: unknown;
}

/** A browser can set no header, so it offers each as a subprotocol: `<name>.<value>`. */
export function readHandshake(headers: IncomingHttpHeaders): Handshake {
  const offers = headers["sec-websocket-protocol"]?.split(",").map((offer) => offer.trim()) ?? [];
  const offered = (name: string): string | undefined =>
    offers.find((offer) => offer.startsWith(`${name}.`))?.slice(name.length + 1);
  return {
    token: headers.authorization?.replace(/^Bearer +/i, "") ?? offered("token") ?? "",
    mac: Mac.safeParse(headers["device-id"] ?? offered("device-id")).data,
    protocolVersion: headers["protocol-version"] ?? offered("protocol-version"),
  };
}

/** The reply must name one of the offers, and that must never be the token. */
export function chooseSubprotocol(offers: Set<string>): string | false {
  return offers.has(SUBPROTOCOL) && SUBPROTOCOL;
}
