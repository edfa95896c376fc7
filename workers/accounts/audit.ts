import { lt, sql } from "drizzle-orm";
import * as z from "zod";
import { accounts, auditEntries } from "../../schema/tables/accounts.ts";
import { PROGRESS_TYPE } from "../../schema/values/card-import.ts";
import { parseJson } from "../http/body.ts";
import type { Incoming, Route } from "../http/route.ts";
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
