import { type Column, type SQL, sql } from "drizzle-orm";
import * as z from "zod";

const MAX_DIMENSIONS = 4096;

/** Scaled so that no value overflows or vanishes as a 32-bit float. Cosines stay as they were. */
export const Embedding = z
  .array(z.number())
  .max(MAX_DIMENSIONS)
  .refine((values) => values.some((value) => value !== 0), "must have a value other than zero")
  .transform((values) => {
    const largest = Math.max(...values.map(Math.abs));
    return values.map((value) => value / largest);
  });

export function dimensionsOf(column: Column): SQL<number> {
  return sql`length(${column}) / 4`;
}

/** Cosine similarity, or null for a stored vector of another dimension. */
export function similarity(column: Column, vector: number[]): SQL<number> {
  return sql`iif(${dimensionsOf(column)} = ${vector.length},
    min(1, 1 - vector_distance_cos(${column}, ${sql.param(vector, column)})), null)`;
}
