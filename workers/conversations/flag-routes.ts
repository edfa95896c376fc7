import { and, count, desc, eq, exists, getTableColumns, isNotNull, isNull, sql } from "drizzle-orm";
import * as z from "zod";
import { FlagKind } from "../../schema/events/safety.ts";
import { conversationFlags, conversations } from "../../schema/tables/conversations.ts";
import { Id } from "../../schema/values/fields.ts";
import { found } from "../http/api-error.ts";
import { offsetOf, PageQuery, pageOf, QueryFlag, toPage } from "../http/paging.ts";
import { type Route, route } from "../http/route.ts";
import { CONVERSATIONS_PATH, ConversationFilter, matching, reachableBy } from "./filter.ts";

const BASE = `${CONVERSATIONS_PATH}/flag`;

/** A moment in a conversation that a parent should look at. */
export const Flag = z.object({
  id: Id,
  conversationId: z.uuid(),
  kind: FlagKind,
  childText: z.string().nullable().describe("The flagged line, or what led to an unfit reply"),
  toyText: z.string().nullable().describe("An unfit reply, as far as it had been written down"),
  flaggedAt: z.int(),
  seenAt: z.int().nullable(),
});
export type Flag = z.infer<typeof Flag>;

const itsConversation = eq(conversations.id, conversationFlags.conversationId);

const page = route(
  {
    method: "GET",
    path: `${BASE}/page`,
    summary: "Flagged moments, newest first. With seen=false, `total` is how many wait to be read",
    access: "user",
    query: PageQuery.extend({ ...ConversationFilter.shape, seen: QueryFlag.optional() }),
    reply: pageOf(Flag.extend({ mac: z.string(), childId: Id.nullable() })),
  },
  async ({ query, caller, edge: { database } }) => {
    const { mac, childId } = conversations;
    const seenTest = query.seen ? isNotNull : isNull;
    const seen = query.seen === undefined ? undefined : seenTest(conversationFlags.seenAt);
    const filter = and(reachableBy(caller, database), matching(query), seen);
    const [rows, [counted]] = await database.batch([
      database
        .select({ ...getTableColumns(conversationFlags), mac, childId })
        .from(conversationFlags)
        .innerJoin(conversations, itsConversation)
        .where(filter)
        .orderBy(desc(conversationFlags.flaggedAt), desc(conversationFlags.id))
        .limit(query.limit)
        .offset(offsetOf(query)),
      database
        .select({ total: count() })
        .from(conversationFlags)
        .innerJoin(conversations, itsConversation)
        .where(filter),
    ]);
    return toPage(query, rows, counted?.total ?? 0);
  },
);

const mark = route(
  {
    method: "PUT",
    path: BASE,
    summary: "Mark a flag as seen, or as unseen again",
    access: "user",
    body: z.object({ id: Id, seen: z.boolean() }),
    reply: Flag,
  },
  async ({ body: { id, seen }, caller, edge: { database } }) => {
    const reachable = database
      .select({ id: conversations.id })
      .from(conversations)
      .where(and(itsConversation, reachableBy(caller, database)));
    const [flag] = await database
      .update(conversationFlags)
      .set({ seenAt: seen ? sql`coalesce(${conversationFlags.seenAt}, ${Date.now()})` : null })
      .where(and(eq(conversationFlags.id, id), exists(reachable)))
      .returning();
    return found(flag, `Flag ${id}`);
  },
);

export const flagRoutes: Route[] = [page, mark];
