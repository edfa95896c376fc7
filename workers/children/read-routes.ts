import { and, count, eq, getTableColumns, type SQL, sql } from "drizzle-orm";
import * as z from "zod";
import { children } from "../../schema/tables/children.ts";
import { Id, text } from "../../schema/values/fields.ts";
import { ToyMode } from "../../schema/values/toy.ts";
import { profileOf } from "../characters/child-profile.ts";
import { readCandidates } from "../characters/choices.ts";
import { found } from "../http/api-error.ts";
import { type Caller, ownedBy } from "../http/caller.ts";
import {
  contains,
  IdParams,
  offsetOf,
  PageQuery,
  pageOf,
  QueryId,
  toPage,
  wholeList,
} from "../http/paging.ts";
import { CHILDREN_PATH } from "../http/paths.ts";
import { type Route, route } from "../http/route.ts";
import type { Edge } from "../platform/edge.ts";
import { SavedChild } from "./fields.ts";

const MAX_LISTED = 1000;

const Filter = z.object({ name: text(100).optional(), ownerId: QueryId.optional() });

const withToyZone = {
  ...getTableColumns(children),
  toyZone: sql<string | null>`(select min(time_zone) from toys where child_id = children.id)`,
};

function toSaved(
  row: typeof children.$inferSelect & { toyZone: string | null },
  edge: Edge,
): SavedChild {
  const { ownerId, createdAt, updatedAt } = row;
  const profile = profileOf(row, row.toyZone ?? edge.settings.TIME_ZONE);
  return { ...profile, ownerId, createdAt, updatedAt };
}

function matching(caller: Caller, { name, ownerId }: z.infer<typeof Filter>): SQL | undefined {
  return and(
    ownedBy(caller, children.ownerId),
    contains(children.name, name),
    ownerId === undefined ? undefined : eq(children.ownerId, ownerId),
  );
}

const page = route(
  {
    method: "GET",
    path: `${CHILDREN_PATH}/page`,
    summary: "Child profiles, in the order they were added",
    access: "user",
    query: PageQuery.extend(Filter.shape),
    reply: pageOf(SavedChild),
  },
  async ({ query, caller, edge }) => {
    const { database } = edge;
    const filter = matching(caller, query);
    const ordered = database.select(withToyZone).from(children).where(filter).orderBy(children.id);
    const [rows, [counted]] = await database.batch([
      ordered.limit(query.limit).offset(offsetOf(query)),
      database.select({ total: count() }).from(children).where(filter),
    ]);
    const saved = rows.map((row) => toSaved(row, edge));
    return toPage(query, saved, counted?.total ?? 0);
  },
);

const list = route(
  {
    method: "GET",
    path: `${CHILDREN_PATH}/list`,
    summary: `All child profiles; refused beyond ${MAX_LISTED}`,
    access: "user",
    query: Filter,
    reply: z.array(SavedChild),
  },
  async ({ query, caller, edge }) => {
    const chosen = edge.database.select(withToyZone).from(children).where(matching(caller, query));
    const rows = await wholeList(chosen.orderBy(children.id), MAX_LISTED);
    return rows.map((row) => toSaved(row, edge));
  },
);

const one = route(
  {
    method: "GET",
    path: `${CHILDREN_PATH}/:id`,
    summary: "One child profile",
    access: "user",
    params: IdParams,
    reply: SavedChild,
  },
  async ({ params, caller, edge }) => {
    const [row] = await edge.database
      .select(withToyZone)
      .from(children)
      .where(and(eq(children.id, params.id), ownedBy(caller, children.ownerId)));
    return toSaved(found(row, "Child"), edge);
  },
);

export const readRoutes: Route[] = [page, list, one];

/** A character as a parent sees it, without its prompt. */
const CharacterChoice = z.object({
  id: Id,
  name: z.string(),
  mode: ToyMode,
  isDefault: z.boolean(),
});
export type CharacterChoice = z.infer<typeof CharacterChoice>;

export const characterChoicesRoute = route(
  {
    method: "GET",
    path: "/toy/character/list",
    summary: "The characters that a family can choose from, without their prompts",
    access: "user",
    reply: z.array(CharacterChoice),
  },
  async ({ edge }) => z.array(CharacterChoice).parse(await readCandidates(edge)),
);
