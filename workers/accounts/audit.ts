import { and, count, desc, eq, lt, sql } from "drizzle-orm";
import * as z from "zod";
import { accounts, auditEntries } from "../../schema/tables/accounts.ts";
import { PROGRESS_TYPE } from "../../schema/values/card-import.ts";
import { Id, text } from "../../schema/values/fields.ts";
import { parseJson } from "../http/body.ts";
import { contains, offsetOf, PageQuery, pageOf, QueryId, toPage } from "../http/paging.ts";
import { type Incoming, type Route, route } from "../http/route.ts";
import type { Edge } from "../platform/edge.ts";
import { logFailure } from "../platform/log.ts";
import { type Change, fieldsOf, recordsOf } from "./change.ts";
import { DAY_MS } from "./tokens.ts";

const RETENTION_MS = 365 * DAY_MS;

const Outcome = z.object({ code: z.number(), data: z.unknown() }).catch({ code: 0, data: null });
const DryRun = z.object({ dryRun: z.literal(true) });

/** Notes what an admin's call changed. The change stands even if the note cannot be written. */
export async function auditChange(
  route: Route,
  incoming: Incoming,
  reply: Response,
): Promise<void> {
  const purpose = "write the audit log";
  const writing = writeEntry(route, incoming, reply);
  if (reply.headers.get("content-type") === PROGRESS_TYPE) {
    // Waiting for the outcome would hold back the progress that comes before it.
    incoming.edge.defer(purpose, writing);
  } else {
    await writing.catch((error: unknown) => logFailure(`Could not ${purpose}`, error));
  }
}

async function writeEntry(route: Route, incoming: Incoming, reply: Response): Promise<void> {
  const { code, data } = await outcomeOf(reply);
  if (code !== 0 || DryRun.safeParse(data).success) {
    return;
  }
  const { caller, edge } = incoming;
  const sent = route.body && parseJson(incoming.bytes);
  const params = route.params?.parse(incoming.params);
  const query = route.query?.parse(incoming.query);
  const body = route.body?.parse(sent);
  await recordChange(edge, "accountId" in caller ? caller.accountId : null, {
    action: `${route.method} ${route.path}`,
    records: recordsOf({ params, query, body, reply: data }),
    fields: [...fieldsOf(incoming.query, query), ...fieldsOf(sent, body)],
  });
}

/** The envelope, which is the last line of a reply that reports its progress. */
async function outcomeOf(reply: Response): Promise<z.infer<typeof Outcome>> {
  const isJson = reply.headers.get("content-type")?.includes("json");
  const lastLine = (await reply.text()).trimEnd().split("\n").at(-1);
  return Outcome.parse(isJson && lastLine ? JSON.parse(lastLine) : null);
}

export async function recordChange(
  edge: Edge,
  accountId: number | null,
  change: Change,
): Promise<void> {
  const email = sql`(select email from ${accounts} where id = ${accountId})`;
  await edge.database.insert(auditEntries).values({ ...change, accountId, email });
}

export async function forgetOldChanges(edge: Edge): Promise<void> {
  const old = lt(auditEntries.createdAt, Date.now() - RETENTION_MS);
  await edge.database.delete(auditEntries).where(old);
}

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
