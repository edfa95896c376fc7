import { count, eq, sql } from "drizzle-orm";
import * as z from "zod";
import { characters } from "../../schema/tables/characters.ts";
import { text } from "../../schema/values/fields.ts";
import { found } from "../http/api-error.ts";
import {
  contains,
  IdParams,
  offsetOf,
  PageQuery,
  pageOf,
  toPage,
  wholeList,
} from "../http/paging.ts";
import { type Route, route } from "../http/route.ts";
import { CHARACTERS_PATH, SavedCharacter } from "./fields.ts";

const MAX_LISTED = 200;

const Filter = z.object({ name: text(100).optional() });
const byName = sql`lower(${characters.name})`;

const page = route(
  {
    method: "GET",
    path: `${CHARACTERS_PATH}/page`,
    summary: "Characters by name",
    access: "admin",
    query: PageQuery.extend(Filter.shape),
    reply: pageOf(SavedCharacter),
  },
  async ({ query, edge: { database } }) => {
    const filter = contains(characters.name, query.name);
    const ordered = database.select().from(characters).where(filter).orderBy(byName);
    const [rows, [counted]] = await database.batch([
      ordered.limit(query.limit).offset(offsetOf(query)),
      database.select({ total: count() }).from(characters).where(filter),
    ]);
    return toPage(query, rows, counted?.total ?? 0);
  },
);

const list = route(
  {
    method: "GET",
    path: `${CHARACTERS_PATH}/list`,
    summary: `All characters by name; refused beyond ${MAX_LISTED}`,
    access: "admin",
    query: Filter,
    reply: z.array(SavedCharacter),
  },
  ({ query, edge: { database } }) => {
    const filter = contains(characters.name, query.name);
    return wholeList(database.select().from(characters).where(filter).orderBy(byName), MAX_LISTED);
  },
);

const one = route(
  {
    method: "GET",
    path: `${CHARACTERS_PATH}/:id`,
    summary: "One character",
    access: "admin",
    params: IdParams,
    reply: SavedCharacter,
  },
  async ({ params, edge }) => {
    const [row] = await edge.database.select().from(characters).where(eq(characters.id, params.id));
    return found(row, "Character");
  },
);

export const readRoutes: Route[] = [page, list, one];
