import { type Column, type SQL, sql } from "drizzle-orm";
import * as z from "zod";
import { Id } from "../../schema/values/fields.ts";
import { ApiError } from "./api-error.ts";

const MAX_PAGE_SIZE = 1000;

export const QueryId = z.coerce.number().int().positive();
export const QueryFlag = z.stringbool();
export const IdParams = z.object({ id: QueryId });

/** The body of a delete. */
export const IdList = z.array(Id).min(1).max(1000);
export const Created = z.object({ id: Id });

/** Which page of a list is wanted, and how long a page is. */
export const PageQuery = z.object({
  page: z.coerce.number().int().min(1).max(10_000_000).default(1),
  limit: z.coerce.number().int().min(1).max(MAX_PAGE_SIZE).default(10),
});
export type PageQuery = z.infer<typeof PageQuery>;

/** One page of a list, with the size of the whole. */
export interface Page<Row> extends PageQuery {
  list: Row[];
  total: number;
  pages: number;
}

export function pageOf<Row extends z.ZodType>(
  row: Row,
): z.ZodType<Page<z.output<Row>>, Page<z.input<Row>>> {
  const count = z.int();
  return z.object({ list: z.array(row), total: count, page: count, limit: count, pages: count });
}

export function offsetOf({ page, limit }: PageQuery): number {
  return (page - 1) * limit;
}

export function toPage<Row>({ page, limit }: PageQuery, list: Row[], total: number): Page<Row> {
  return { list, total, page, limit, pages: Math.ceil(total / limit) };
}

/** A filter for text anywhere in a column. `%` and `_` mean themselves. */
export function contains(column: Column, part: string | undefined): SQL | undefined {
  return part ? sql`instr(lower(${column}), lower(${part})) > 0` : undefined;
}

/** The rows of a `list` route: all of them or a refusal, never a part that looks whole. */
export async function wholeList<Row>(
  query: { limit(count: number): PromiseLike<Row[]> },
  bound: number,
): Promise<Row[]> {
  const rows = await query.limit(bound + 1);
  if (rows.length > bound) {
    throw new ApiError(400, `More than ${bound} records match. Use the page route`);
  }
  return rows;
}
