import { and, eq, inArray } from "drizzle-orm";
import { children } from "../../schema/tables/children.ts";
import { notifyHost } from "../events/notify-host.ts";
import { ApiError, found } from "../http/api-error.ts";
import { type Caller, ownedBy } from "../http/caller.ts";
import { Created, IdList } from "../http/paging.ts";
import { CHILDREN_PATH } from "../http/paths.ts";
import { deletion, type Route, route } from "../http/route.ts";
import { syncMemories } from "../memory/service.ts";
import { isConstraintFailure } from "../platform/database-faults.ts";
import type { Edge } from "../platform/edge.ts";
import { ChildChange, NewChild } from "./fields.ts";

const MAX_CHILDREN_PER_PARENT = 50;

type OwnerId = number | null | undefined;

function ownerFor(caller: Caller, asked: OwnerId): OwnerId {
  if (caller.role !== "parent") {
    return asked;
  }
  if (asked !== undefined && asked !== caller.accountId) {
    throw new ApiError(403, "ownerId: only an admin can give a profile to someone else");
  }
  return caller.accountId;
}

function explainUnknownOwner(error: unknown): never {
  throw isConstraintFailure(error) ? new ApiError(400, "ownerId: no such account") : error;
}

function announce(
  edge: Edge,
  type: "child.changed" | "child.erased",
  changed: { id: number }[],
): null {
  found(changed[0], "Child");
  for (const { id } of changed) {
    notifyHost(edge, { type, childId: id });
  }
  return null;
}

const create = route(
  {
    method: "POST",
    path: CHILDREN_PATH,
    summary: "Add a child profile. One that a parent adds is their own",
    access: "user",
    body: NewChild,
    reply: Created,
  },
  async ({ body, caller, edge: { database } }) => {
    const own = ownedBy(caller, children.ownerId);
    if (own && (await database.$count(children, own)) >= MAX_CHILDREN_PER_PARENT) {
      throw new ApiError(409, `A parent can add at most ${MAX_CHILDREN_PER_PARENT} child profiles`);
    }
    const [created] = await database
      .insert(children)
      .values({ ...body, ownerId: ownerFor(caller, body.ownerId) })
      .returning({ id: children.id })
      .catch(explainUnknownOwner);
    return found(created, "Child");
  },
);

const change = route(
  {
    method: "PUT",
    path: CHILDREN_PATH,
    summary: "Change a child profile; omitted fields stay",
    access: "user",
    body: ChildChange,
  },
  async ({ body: { id, ...fields }, caller, edge }) => {
    const changed = await edge.database
      .update(children)
      .set({ ...fields, ownerId: ownerFor(caller, fields.ownerId), updatedAt: Date.now() })
      .where(and(eq(children.id, id), ownedBy(caller, children.ownerId)))
      .returning({ id: children.id })
      .catch(explainUnknownOwner);
    return announce(edge, "child.changed", changed);
  },
);

const deletes = deletion(
  {
    path: CHILDREN_PATH,
    summary: "Erase children, with all that is kept about them",
    access: "user",
    body: IdList,
  },
  async ({ body, caller, edge }) => {
    const deleted = await edge.database
      .delete(children)
      .where(and(inArray(children.id, body), ownedBy(caller, children.ownerId)))
      .returning({ id: children.id });
    syncMemories(edge, deleted);
    return announce(edge, "child.erased", deleted);
  },
);

export const writeRoutes: Route[] = [create, change, ...deletes];
