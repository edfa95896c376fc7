import { networkOf } from "../platform/address.ts";
import type { Edge } from "../platform/edge.ts";
import type { AttemptLimit } from "./attempts.ts";

const QUARTER_HOUR_MS = 15 * 60_000;

export function loginsFrom(request: Request, edge: Edge): AttemptLimit {
  const network = networkOf(edge.platform.addressOf(request));
  return { key: `login:${network}`, limit: 60, windowMs: QUARTER_HOUR_MS };
}

/** Counted by email, so that one with no account is refused just as one with an account is. */
export function guessesAt(email: string): AttemptLimit {
  return { key: `password:${email}`, limit: 10, windowMs: QUARTER_HOUR_MS };
}

export function registrationsFrom(request: Request, edge: Edge): AttemptLimit {
  const network = networkOf(edge.platform.addressOf(request));
  return { key: `register:${network}`, limit: 10, windowMs: 4 * QUARTER_HOUR_MS };
}
