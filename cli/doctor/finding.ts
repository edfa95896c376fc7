import { errorCode } from "../command.ts";

export const TIMEOUT_MS = 10_000;

/** Its text is Cheeko's own. A service's words are never passed on, as they may quote a key. */
export interface Finding {
  /** A note is neither good nor bad, and needs nothing done. */
  verdict: "ok" | "note" | "warning" | "fault";
  subject: string;
  text: string;
}

/** What is wrong, and what to do about it. */
export class Fault extends Error {}
/** The same, for what does no harm yet. */
export class Warning extends Error {}

/** A check says what it found to be well, or throws. */
export async function examine(
  subject: string,
  check: () => Promise<string> | string,
): Promise<Finding> {
  try {
    return { verdict: "ok", subject, text: await check() };
  } catch (error) {
    if (error instanceof Fault || error instanceof Warning) {
      return {
        verdict: error instanceof Fault ? "fault" : "warning",
        subject,
        text: error.message,
      };
    }
    return { verdict: "fault", subject, text: `The check failed (${causeOf(error)}).` };
  }
}

export function causeOf(error: unknown): string {
  const name = error instanceof Error ? error.name : "unknown";
  return name === "TimeoutError" ? `waited ${TIMEOUT_MS / 1000} s` : errorCode(error) || name;
}
