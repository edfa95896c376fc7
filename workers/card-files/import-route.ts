import * as z from "zod";
import {
  CARD_IMPORT_PATH,
  type ImportProgress,
  ImportReport,
  MAX_IMPORT_BYTES,
  PROGRESS_TYPE,
  XLSX_TYPE,
} from "../../schema/values/card-import.ts";
import { UidFormat } from "../../schema/values/card-uid.ts";
import { text } from "../../schema/values/fields.ts";
import { failure, toApiError } from "../http/api-error.ts";
import { QueryFlag } from "../http/paging.ts";
import { route, success, wantsDryRun } from "../http/route.ts";
import type { Edge } from "../platform/edge.ts";
import { isEncoding } from "./decode.ts";
import { importCards } from "./import-cards.ts";

/** Strict, or a misspelt `dryRun` would import for real. */
const ImportQuery = z.strictObject({
  dryRun: QueryFlag.default(false).describe("Report what would change, and change nothing"),
  uidFormat: UidFormat.optional().describe("How the file writes its UIDs"),
  encoding: text(40)
    .refine(isEncoding, "expected the name of an encoding, such as windows-1251")
    .optional()
    .describe("For a CSV file in a legacy code page"),
  sheet: text(100).optional().describe("For a workbook with several sheets of cards"),
});

export const importRoute = route(
  {
    method: "POST",
    path: CARD_IMPORT_PATH,
    summary: "Import cards from a CSV or xlsx file, all or nothing",
    access: "admin",
    query: ImportQuery,
    rawBody: { contentTypes: ["text/csv", XLSX_TYPE] },
    bodyLimit: MAX_IMPORT_BYTES,
    reply: ImportReport,
    bareReplies: {
      200: {
        description: "If asked for with `Accept`: lines of `{stage, rows}`, then the envelope",
        contentType: PROGRESS_TYPE,
      },
    },
  },
  async ({ edge, request, bytes, query }) => {
    const options = { ...query, dryRun: wantsDryRun(request, query) };
    return request.headers.get("accept")?.includes(PROGRESS_TYPE)
      ? withProgress(edge, (onProgress) => importCards(edge, bytes, options, onProgress))
      : importCards(edge, bytes, options);
  },
);

/** The status has gone before the outcome is known, so the last line's `code` gives it. */
function withProgress(
  edge: Edge,
  work: (onProgress: (progress: ImportProgress) => void) => Promise<ImportReport>,
): Response {
  const { readable, writable } = new TextEncoderStream();
  const writer = writable.getWriter();
  // A caller who hangs up misses the report, but does not stop the import.
  const send = (line: string): void => void writer.write(`${line}\n`).catch(() => undefined);

  async function run(): Promise<void> {
    const outcome = await work((progress) => send(JSON.stringify(progress))).then(
      success,
      (error: unknown) => failure(toApiError(error)),
    );
    send(await outcome.text());
    await writer.close();
  }
  edge.defer("report on an import", run());
  return new Response(readable, { headers: { "content-type": PROGRESS_TYPE } });
}
