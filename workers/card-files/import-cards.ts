import { sql } from "drizzle-orm";
import { packs } from "../../schema/tables/packs.ts";
import type { ImportProgress, ImportReport } from "../../schema/values/card-import.ts";
import type { UidFormat } from "../../schema/values/card-uid.ts";
import { forgetLookups } from "../cards/lookup/look-up.ts";
import { type Database, openDatabase } from "../platform/database.ts";
import type { Edge } from "../platform/edge.ts";
import { CardList } from "./card-list.ts";
import { type FileOptions, openFile } from "./open-file.ts";
import { type CardChange, countChanges, jsonRows, saveChanges } from "./save-cards.ts";
import { quoted } from "./table.ts";

interface ImportOptions extends FileOptions {
  dryRun: boolean;
  uidFormat?: UidFormat;
}

const LINES_BETWEEN_PAUSES = 5000;
const SAVE_TIMEOUT_MS = 60_000;

export async function importCards(
  edge: Edge,
  bytes: Uint8Array,
  options: ImportOptions,
  onProgress: (progress: ImportProgress) => void = () => undefined,
): Promise<ImportReport> {
  const { header, warnings } = await openFile(bytes, options);
  const list = new CardList(header, options.uidFormat);
  let lines = 0;
  for (const row of header.table.rows()) {
    list.add(row);
    if (++lines % LINES_BETWEEN_PAUSES === 0) {
      onProgress({ stage: "reading", rows: list.rows });
      // This isolate answers toys too.
      await new Promise((resolve) => setTimeout(resolve));
    }
  }
  const database = openDatabase(edge.settings, SAVE_TIMEOUT_MS);
  const changes = await withPackIds(database, list);
  list.refuseIfFaulty();

  const { dryRun } = options;
  onProgress({ stage: dryRun ? "reading" : "saving", rows: list.rows });
  const { created, updated, unmapped } = await (dryRun ? countChanges : saveChanges)(
    database,
    changes,
  );
  if (!dryRun) {
    forgetLookups(edge, (uid) => list.cards.has(uid));
  }
  if (list.repeats > 0) {
    warnings.push(`Rows that repeat an earlier row, and count once: ${list.repeats}`);
  }
  if (unmapped > 0) {
    warnings.push(`New cards with no packCode, which play nothing yet: ${unmapped}`);
  }
  return { dryRun, created, updated, unchanged: changes.length - created - updated, warnings };
}

/** A code that names no pack becomes a fault of the list. */
async function withPackIds(database: Database, list: CardList): Promise<CardChange[]> {
  const cards = [...list.cards.values()];
  const codes = [...new Set(cards.flatMap((card) => card.packCode ?? []))];
  const named = await database
    .select({ id: packs.id, code: packs.code })
    .from(packs)
    .where(sql`${packs.code} in (select value from ${jsonRows(codes)})`);
  const ids = new Map(named.map(({ id, code }) => [code.toLowerCase(), id]));
  return cards.map(({ line, uid, packCode, notes, active }) => {
    const packId = packCode === null ? null : ids.get(packCode.toLowerCase());
    if (packCode !== null && packId === undefined) {
      list.fault(line, `packCode ${quoted(packCode)} names no content pack, question pack or pack`);
    }
    return [uid, packId ?? null, notes, active];
  });
}
