import { and, eq, type SQL, sql } from "drizzle-orm";
import type { Shelf } from "../../schema/calls/library.ts";
import { tracks } from "../../schema/tables/library.ts";

const CODE = /^([a-z]{2,3})(?:[-_][a-z0-9]{2,8})*$/i;

const names = new Intl.DisplayNames("en", { type: "language", fallback: "none" });

/** One spelling for a language, since tags say "hin", profiles "hi-IN" and children "hindi". */
export function languageName(given: string): string {
  const code = CODE.exec(given)?.[1];
  const name = (code && names.of(code)) || given;
  // ICU's name for it is one that few people type.
  return /^bangla$/i.test(name) ? "Bengali" : capitalized(name);
}

export function capitalized(words: string): string {
  return words.toLowerCase().replace(/(?<=^|\s)\p{L}/gu, (letter) => letter.toUpperCase());
}

export function onShelf({ kind, language, category }: Partial<Shelf>): SQL | undefined {
  return and(
    kind && eq(tracks.kind, kind),
    language ? eq(tracks.language, languageName(language)) : undefined,
    category ? sql`${tracks.category} = ${category} collate nocase` : undefined,
  );
}
