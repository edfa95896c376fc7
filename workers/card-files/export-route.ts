import { and, eq, gt, or, type SQL, sql } from "drizzle-orm";
import * as z from "zod";
import { cards } from "../../schema/tables/cards.ts";
import { packs } from "../../schema/tables/packs.ts";
import { CARD_EXPORT_PATH, CardFileFormat, XLSX_TYPE } from "../../schema/values/card-import.ts";
import { PackCode } from "../../schema/values/pack-code.ts";
import { ApiError, found } from "../http/api-error.ts";
import { route } from "../http/route.ts";
import { type Database, openDatabase } from "../platform/database.ts";
import { writeCsv } from "./csv.ts";
import { guard } from "./guard.ts";
import { COLUMNS } from "./header.ts";

/** As many rows as a spreadsheet opens, in round numbers. */
const MAX_CARDS = 1_000_000;
const CARDS_PER_QUERY = 5000;
/** No toy waits for these, and one slow query would cut the file short. */
const QUERY_TIMEOUT_MS = 30_000;

export const exportRoute = route(
  {
    method: "GET",
    path: CARD_EXPORT_PATH,
    summary: "Export cards as a file that imports unchanged",
    access: "admin",
    query: z.object({
      format: CardFileFormat.default("csv"),
      packCode: PackCode.optional().describe("Only the cards of this pack"),
    }),
    bareReplies: { 200: { description: "The cards", contentType: ["text/csv", XLSX_TYPE] } },
  },
  async ({ edge, query: { format, packCode } }) => {
    const database = openDatabase(edge.settings, QUERY_TIMEOUT_MS);
    const filter = packCode ? await inPack(database, packCode) : undefined;
    if ((await database.$count(cards, filter)) > MAX_CARDS) {
      throw new ApiError(400, `There are more than ${MAX_CARDS} cards. Export one pack at a time`);
    }
    const write = format === "csv" ? writeCsv : (await import("./xlsx/write.ts")).writeXlsx;
    return new Response(streamOf(write(pagesOf(database, filter))), {
      headers: {
        "content-type": format === "csv" ? "text/csv; charset=utf-8" : XLSX_TYPE,
        "content-disposition": `attachment; filename="cards.${format}"`,
      },
    });
  },
);

function streamOf(chunks: AsyncIterator<Uint8Array>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller): Promise<void> {
      const { done, value } = await chunks.next();
      return done ? controller.close() : controller.enqueue(value);
    },
  });
}

async function inPack(database: Database, code: string): Promise<SQL | undefined> {
  const [pack] = await database.select({ id: packs.id }).from(packs).where(eq(packs.code, code));
  const { id } = found(pack, `Pack ${code}`);
  return or(eq(cards.contentPackId, id), eq(cards.questionPackId, id), eq(cards.packId, id));
}

async function* pagesOf(database: Database, filter: SQL | undefined): AsyncGenerator<string[][]> {
  yield [[...COLUMNS]];
  const shown = sql`coalesce(${cards.contentPackId}, ${cards.questionPackId}, ${cards.packId})`;
  let after: number | undefined = 0;
  while (after !== undefined) {
    const page: ExportedCard[] = await database
      .select({
        id: cards.id,
        uid: cards.uid,
        code: packs.code,
        notes: cards.notes,
        active: cards.active,
      })
      .from(cards)
      .leftJoin(packs, eq(packs.id, shown))
      .where(and(gt(cards.id, after), filter))
      .orderBy(cards.id)
      .limit(CARDS_PER_QUERY);
    yield page.map(toCells);
    after = page[CARDS_PER_QUERY - 1]?.id;
  }
}

interface ExportedCard {
  id: number;
  uid: string;
  code: string | null;
  notes: string | null;
  active: boolean;
}

/** With colons, no spreadsheet takes `49018E23` or `04123456` for a number. */
function toCells({ uid, code, notes, active }: ExportedCard): string[] {
  return [
    uid.replace(/..(?!$)/g, "$&:"),
    guard(code ?? ""),
    guard(notes ?? ""),
    active ? "yes" : "no",
  ];
}
