import * as z from "zod";

export const CARD_IMPORT_PATH = "/toy/admin/rfid/card/import";
export const CARD_EXPORT_PATH = "/toy/admin/rfid/card/export";

export const MAX_IMPORT_BYTES = 10 * 1024 * 1024;
export const MAX_IMPORT_ROWS = 100_000;

/** Asked for with `Accept`, it puts lines of `ImportProgress` before the envelope. */
export const PROGRESS_TYPE = "application/x-ndjson";

export const XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
export const CardFileFormat = z.enum(["csv", "xlsx"]);

/** How far an import of cards has come. */
export const ImportProgress = z.object({ stage: z.enum(["reading", "saving"]), rows: z.int() });
export type ImportProgress = z.infer<typeof ImportProgress>;

/** What is wrong with one line of an imported file. */
export const ImportFault = z.object({ line: z.int(), cause: z.string() });
export type ImportFault = z.infer<typeof ImportFault>;

/** The `data` of the 400 that refuses a file for its rows. */
export const ImportRefusal = z.object({ faultCount: z.int(), faults: z.array(ImportFault) });

/** What an import changed, or would change in a dry run. */
export const ImportReport = z.object({
  dryRun: z.boolean(),
  created: z.int(),
  updated: z.int(),
  unchanged: z.int(),
  warnings: z.array(z.string()),
});
export type ImportReport = z.infer<typeof ImportReport>;
