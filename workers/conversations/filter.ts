import { and, eq, gte, inArray, lt, or, type SQL } from "drizzle-orm";
import * as z from "zod";
import { children } from "../../schema/tables/children.ts";
import { conversations } from "../../schema/tables/conversations.ts";
import { text } from "../../schema/values/fields.ts";
import { Mac } from "../../schema/values/mac.ts";
import { type Caller, ownedBy } from "../http/caller.ts";
import { QueryId } from "../http/paging.ts";
import type { Database } from "../platform/database.ts";

export const CONVERSATIONS_PATH = "/toy/conversation";

const Time = z.coerce.number().int().nonnegative().describe("Unix milliseconds");

export const ConversationFilter = z.object({
  mac: Mac.optional(),
  childId: QueryId.optional(),
  character: text(100).optional(),
  from: Time.optional(),
  to: Time.optional(),
});

/** A parent's: those of their own children, and those held while the toy was theirs. */
export function reachableBy(caller: Caller, database: Database): SQL | undefined {
  const ownToy = ownedBy(caller, conversations.ownerId);
  const ownChildren = database
    .select({ id: children.id })
    .from(children)
    .where(ownedBy(caller, children.ownerId));
  return ownToy && or(ownToy, inArray(conversations.childId, ownChildren));
}

export function matching(filter: z.infer<typeof ConversationFilter>): SQL | undefined {
  const { mac, childId, character, from, to } = filter;
  return and(
    mac === undefined ? undefined : eq(conversations.mac, mac),
    childId === undefined ? undefined : eq(conversations.childId, childId),
    character === undefined ? undefined : eq(conversations.character, character),
    from === undefined ? undefined : gte(conversations.startedAt, from),
    to === undefined ? undefined : lt(conversations.startedAt, to),
  );
}
