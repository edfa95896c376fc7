import { and, count, desc, eq, sql } from "drizzle-orm";
import * as z from "zod";
import { auditEntries } from "../../schema/tables/accounts.ts";
import { Id, text } from "../../schema/values/fields.ts";
import { contains, offsetOf, PageQuery, pageOf, QueryId, toPage } from "../http/paging.ts";
import { route } from "../http/route.ts";

export const Entry = z.object({
  id: Id,
  accountId: Id.nullable().describe("Null for ADMIN_TOKEN"),
  email: z.string().nullable(),
  action: z.string(),
  records: z.array(z.string()),
  fields: z.array(z.string()),
  createdAt: z.int(),
});

export const auditPageRoute = route(
  {
    method: "GET",
    path: "/toy/admin/audit/page",
    summary: "A page of the changes that admins made, newest first",
    access: "admin",
    query: PageQuery.extend({
      accountId: QueryId.optional(),
      action: text(200).optional().describe("Any part of the method and route"),
      record: text(200).optional().describe("A whole record, such as `id=7`"),
    }),
    reply: pageOf(Entry),
  },
  async ({ edge: { database }, query }) => {
    const { accountId, action, record } = query;
    const filter = and(
      accountId ? eq(auditEntries.accountId, accountId) : undefined,
      contains(auditEntries.action, action),
      record ? sql`${record} in (select value from json_each(${auditEntries.records}))` : undefined,
    );
    const [list, [counted]] = await database.batch([
      database
        .select()
        .from(auditEntries)
        .where(filter)
        .orderBy(desc(auditEntries.id))
        .limit(query.limit)
        .offset(offsetOf(query)),
      database.select({ total: count() }).from(auditEntries).where(filter),
    ]);
    return toPage(query, list, counted?.total ?? 0);
  },
);
