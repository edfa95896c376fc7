import { and, eq, type SQL, sql } from "drizzle-orm";
import * as z from "zod";
import { children } from "../../schema/tables/children.ts";
import { memories, memoryErasures } from "../../schema/tables/memories.ts";
import { notifyHost } from "../events/notify-host.ts";
import { found } from "../http/api-error.ts";
import { type Caller, ownedBy } from "../http/caller.ts";
import { IdParams, QueryId } from "../http/paging.ts";
import { CHILDREN_PATH } from "../http/paths.ts";
import { type Route, route } from "../http/route.ts";
import type { Edge } from "../platform/edge.ts";
import { Memory, memoriesOf } from "./memories.ts";
import { syncMemories } from "./service.ts";

const BASE = `${CHILDREN_PATH}/:id/memories`;

async function requireChild({ database }: Edge, caller: Caller, id: number): Promise<void> {
  const [child] = await database
    .select({ id: children.id })
    .from(children)
    .where(and(eq(children.id, id), ownedBy(caller, children.ownerId)));
  found(child, "Child");
}

/** Counts the erasure even when nothing is stored, since facts may be on their way. */
async function erase(edge: Edge, childId: number, which?: SQL): Promise<null> {
  const { database } = edge;
  await database.batch([
    database.delete(memories).where(and(eq(memories.childId, childId), which)),
    database.run(sql`
      insert into ${memoryErasures} (child_id, count)
      select id, 1 from children where id = ${childId}
      on conflict (child_id) do update set count = count + 1`),
  ]);
  notifyHost(edge, { type: "child.changed", childId });
  syncMemories(edge, [{ id: childId }]);
  return null;
}

const list = route(
  {
    method: "GET",
    path: BASE,
    summary: "All that is remembered of a child, newest first",
    access: "user",
    params: IdParams,
    reply: z.array(Memory),
  },
  async ({ params: { id }, caller, edge }) => {
    await requireChild(edge, caller, id);
    return memoriesOf(edge.database, id);
  },
);

const eraseAll = route(
  {
    method: "DELETE",
    path: BASE,
    summary: "Erase all of a child's memories",
    access: "user",
    params: IdParams,
  },
  async ({ params: { id }, caller, edge }) => {
    await requireChild(edge, caller, id);
    return erase(edge, id);
  },
);

const eraseOne = route(
  {
    method: "DELETE",
    path: `${BASE}/:memoryId`,
    summary: "Erase one of a child's memories",
    access: "user",
    params: IdParams.extend({ memoryId: QueryId }),
  },
  async ({ params: { id, memoryId }, caller, edge }) => {
    await requireChild(edge, caller, id);
    const own = await memoriesOf(edge.database, id);
    const memory = own.find((each) => each.id === memoryId);
    return erase(edge, id, eq(memories.id, found(memory, "Memory").id));
  },
);

export const memoryRoutes: Route[] = [list, eraseAll, eraseOne];
