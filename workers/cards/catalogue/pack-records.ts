import { and, eq, ne, type SQL, sql } from "drizzle-orm";
import * as z from "zod";
import { type PackKind, packs } from "../../../schema/tables/packs.ts";
import { PackCode } from "../../../schema/values/pack-code.ts";
import { ApiError, found } from "../../http/api-error.ts";
import type { Access } from "../../http/caller.ts";
import { type Route, route } from "../../http/route.ts";
import type { Database, Statement } from "../../platform/database.ts";
import { FilterText, hasFlag, hasText, Notes, RecordRow, Title } from "./fields.ts";
import { type Listing, readOne } from "./listing.ts";

/** What the three kinds of pack have in common. */
export const NewPack = z.object({
  packCode: PackCode,
  name: Title,
  description: Notes.optional(),
  active: z.boolean().optional(),
});

export const PackRow = RecordRow.extend({
  packCode: z.string(),
  name: z.string(),
  description: z.string().nullable(),
});

export const packColumns = {
  id: packs.id,
  packCode: packs.code,
  name: packs.name,
  description: packs.description,
  active: packs.active,
  createdAt: packs.createdAt,
  updatedAt: packs.updatedAt,
};

export const packFilters = {
  packCode: hasText(packs.code),
  name: hasText(packs.name),
  active: hasFlag(packs.active),
};

type PackFields = Omit<typeof packs.$inferInsert, "code" | "kind"> & { packCode: string };

/** `fill` gives the statements that write the pack's items, in the same transaction. */
export async function createPack(
  database: Database,
  kind: PackKind,
  { packCode: code, ...fields }: PackFields,
  fill: (packId: SQL) => Statement[] = () => [],
): Promise<{ id: number }> {
  await checkCodeIsFree(database, code);
  const [[created]] = await database.batch([
    database
      .insert(packs)
      .values({ ...fields, kind, code })
      .returning({ id: packs.id }),
    ...fill(sql`(select id from packs where code = ${code})`),
  ]);
  return found(created, "The new pack");
}

/** Any statement in `itemChanges` raises the version. */
export async function updatePack(
  database: Database,
  id: number,
  { packCode: code, ...fields }: Partial<PackFields>,
  itemChanges: Statement[] = [],
): Promise<void> {
  if (code !== undefined) {
    await checkCodeIsFree(database, code, id);
  }
  const version = itemChanges.length > 0 ? sql`version + 1` : undefined;
  await database.batch([
    database
      .update(packs)
      .set({ ...fields, code, version, updatedAt: Date.now() })
      .where(eq(packs.id, id)),
    ...itemChanges,
  ]);
}

export function byCodeRoute<Row>(listing: Listing<Row>, access: Access): Route {
  return route(
    {
      method: "GET",
      path: `${listing.base}/code/:packCode`,
      summary: `One ${listing.name.toLowerCase()}, by its code`,
      access,
      params: z.object({ packCode: FilterText }),
      reply: listing.row,
    },
    ({ edge, params }) => readOne(edge.database, listing, params.packCode, packs.code),
  );
}

async function checkCodeIsFree(database: Database, code: string, ownId = 0): Promise<void> {
  const [other] = await database
    .select({ id: packs.id, kind: packs.kind, packCode: packs.code })
    .from(packs)
    .where(and(eq(packs.code, code), ne(packs.id, ownId)));
  if (other) {
    const message = `The code ${other.packCode} already names ${other.kind} pack ${other.id}`;
    throw new ApiError(409, message, { data: other });
  }
}
