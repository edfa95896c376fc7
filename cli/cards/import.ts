import { readFile, stat } from "node:fs/promises";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { parseArgs } from "node:util";
import * as z from "zod";
import {
  CARD_IMPORT_PATH,
  ImportProgress,
  ImportRefusal,
  ImportReport,
  MAX_IMPORT_BYTES,
  PROGRESS_TYPE,
} from "../../schema/values/card-import.ts";
import { AdminClient, edgeFlags } from "../admin-client.ts";
import { CommandError, fileFault } from "../command.ts";

const Outcome = z.object({ code: z.int(), msg: z.string(), data: z.unknown() });
type Outcome = z.infer<typeof Outcome>;
const Line = z.union([ImportProgress, Outcome]);

const count = (number: number): string => number.toLocaleString("en");

export async function importCards(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: {
      ...edgeFlags,
      "dry-run": { type: "boolean", default: false },
      "uid-format": { type: "string", default: "" },
      encoding: { type: "string", default: "" },
      sheet: { type: "string", default: "" },
    },
    allowPositionals: true,
  });
  const [path, ...extra] = positionals;
  if (path === undefined || extra.length > 0) {
    throw new CommandError("Name one CSV or xlsx file to import.");
  }
  const query = new URLSearchParams({
    dryRun: String(values["dry-run"]),
    uidFormat: values["uid-format"],
    encoding: values.encoding,
    sheet: values.sheet,
  });
  const bytes = await readCardFile(path);
  const route = `${CARD_IMPORT_PATH}?${query}`;
  const response = await AdminClient.fromFlags(values).fetch("POST", route, bytes, PROGRESS_TYPE);
  const outcome = await followProgress(response).catch(() => undefined);
  if (!outcome) {
    throw new CommandError("The edge stopped answering. Run the import again: it is safe to.");
  }
  if (outcome.code !== 0) {
    throw refusalOf(outcome, path);
  }
  printReport(ImportReport.parse(outcome.data));
}

async function readCardFile(path: string): Promise<Uint8Array> {
  const { size } = await stat(path).catch(fileFault("read", path));
  if (size > MAX_IMPORT_BYTES) {
    throw new CommandError(`${path} is larger than ${MAX_IMPORT_BYTES / 2 ** 20} MiB. Split it.`);
  }
  return readFile(path).catch(fileFault("read", path));
}

/** On a terminal each step overwrites the last. In a log each has a line. */
async function followProgress({ body }: Response): Promise<Outcome | undefined> {
  const [erase, end] = process.stderr.isTTY ? ["\r\x1b[K", ""] : ["", "\n"];
  try {
    for await (const text of createInterface({ input: Readable.from(body ?? []) })) {
      const line = Line.parse(JSON.parse(text));
      if ("code" in line) {
        return line;
      }
      const verb = line.stage === "reading" ? "Read" : "Saving";
      process.stderr.write(`${erase}${verb} ${count(line.rows)} rows${end}`);
    }
    return undefined;
  } finally {
    process.stderr.write(erase);
  }
}

function refusalOf({ msg, data }: Outcome, path: string): CommandError {
  const refusal = ImportRefusal.safeParse(data).data;
  if (!refusal) {
    return new CommandError(msg);
  }
  const { faults, faultCount } = refusal;
  const unlisted = faultCount - faults.length;
  return new CommandError(
    [
      "Nothing was imported. Mend these rows and try again.",
      ...faults.map(({ line, cause }) => `${path}:${line}: ${cause}`),
      ...(unlisted > 0 ? [`... and ${count(unlisted)} more.`] : []),
    ].join("\n"),
  );
}

function printReport({ dryRun, created, updated, unchanged, warnings }: ImportReport): void {
  for (const warning of warnings) {
    console.error(`Warning: ${warning}`);
  }
  const counts = `${count(created)} new, ${count(updated)} changed, ${count(unchanged)} unchanged`;
  console.log(dryRun ? `Dry run, nothing saved: ${counts}.` : `Imported: ${counts}.`);
}
