import { and, eq, isNull, sql } from "drizzle-orm";
import {
  conversationEnded,
  conversationStarted,
  lineSpoken,
} from "../../schema/events/conversation.ts";
import { conversationFlagged } from "../../schema/events/safety.ts";
import { conversations } from "../../schema/tables/conversations.ts";
import { notErased } from "../events/late-events.ts";
import type { Feature } from "../http/feature.ts";
import { store } from "../platform/event-store.ts";
import { flagRoutes } from "./flag-routes.ts";
import { forgetOldTranscripts, retentionRoute } from "./retention.ts";
import { conversationRoutes } from "./routes.ts";

/**
 * A deleted child's conversation is never begun, and the other events write only to one that
 * exists. An event that was held up is not shown to someone who claimed the toy after it.
 */
const started = store(conversationStarted, (data, { mac, at }, database) => [
  database.run(sql`
    insert into conversations (id, mac, child_id, owner_id, character, started_at)
    select ${data.conversationId}, ${mac}, ${data.childId},
      (select owner_id from toys where mac = ${mac} and claimed_at <= ${at}),
      ${data.character}, ${at}
    where ${notErased(data.childId, mac, at)}
    on conflict do nothing`),
]);

const line = store(lineSpoken, (data, { at }, database) => [
  database.run(sql`
    insert into transcript_lines
      (conversation_id, position, speaker, text, interrupted, first_audio_ms, spoken_at)
    select id, ${data.position}, ${data.speaker}, ${data.text}, ${Number(data.interrupted)},
      ${data.firstAudioMs}, ${at}
    from conversations where id = ${data.conversationId}
    on conflict do nothing`),
]);

const ended = store(conversationEnded, ({ conversationId, reason, ...usage }, { at }, database) => [
  database
    .update(conversations)
    .set({ ...usage, endedAt: at, endReason: reason })
    .where(and(eq(conversations.id, conversationId), isNull(conversations.endedAt))),
]);

const flagged = store(conversationFlagged, (data, { at }, database) => [
  database.run(sql`
    insert into conversation_flags (conversation_id, kind, child_text, toy_text, flagged_at)
    select id, ${data.kind}, ${data.childText}, ${data.toyText}, ${at}
    from conversations where id = ${data.conversationId}`),
]);

export const conversationsFeature: Feature = {
  name: "Conversations",
  routes: [retentionRoute, ...flagRoutes, ...conversationRoutes],
  stores: [started, line, ended, flagged],
  chores: [forgetOldTranscripts],
};
