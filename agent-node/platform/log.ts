import { type Logger, pino } from "pino";
import { conversationEnded, conversationStarted } from "../../schema/events/conversation.ts";
import type { Mac } from "../../schema/values/mac.ts";
import { dataOf, type RecordedEvent } from "../edge/recorded.ts";
import type { HostSettings } from "../settings.ts";

/** One JSON object a line, on standard output. */
export function createLog(level: HostSettings["LOG_LEVEL"]): Logger {
  return pino({
    level,
    base: null,
    formatters: { level: (name) => ({ level: name }) },
    // Libraries hang requests and payloads on their errors, and pino would print them all.
    serializers: { err: (error: unknown) => (error instanceof Error ? error.stack : `${error}`) },
  });
}

/** Ids and numbers only: what was said goes to the edge and nowhere else. */
export function logConversation(log: Logger, mac: Mac, event: RecordedEvent): void {
  const started = dataOf(conversationStarted, event);
  if (started) {
    log.info({ mac, conversationId: started.conversationId }, "A conversation began");
  }
  const ended = dataOf(conversationEnded, event);
  if (ended) {
    log.info({ mac, ...ended }, "A conversation ended");
  }
}
