import { type Column, eq, type SQL } from "drizzle-orm";
import type * as z from "zod";
import { text } from "../../../schema/values/fields.ts";
import { contains, QueryFlag, QueryId } from "../../http/paging.ts";

type Filter = z.ZodType<SQL | undefined>;

export const FilterText = text(200).trim();

export const hasId = (column: Column): Filter => QueryId.transform((id) => eq(column, id));

export const hasFlag = (column: Column): Filter => QueryFlag.transform((flag) => eq(column, flag));

export const hasValue = (column: Column): Filter =>
  FilterText.transform((value) => eq(column, value));

export const hasText = (column: Column): Filter =>
  FilterText.transform((part) => contains(column, part));
