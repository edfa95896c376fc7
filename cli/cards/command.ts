import { UidFormat } from "../../schema/values/card-uid.ts";
import { edgeFlagsUsage } from "../admin-client.ts";
import { CommandError } from "../command.ts";
import { exportCards } from "./export.ts";
import { importCards } from "./import.ts";

export const usage = `Usage: cheeko cards import FILE [options]
       cheeko cards export [FILE] [options]

A file is CSV or xlsx, with the columns rfidUid, packCode, notes and active.

Import takes every row or none, and can be repeated.
  --dry-run          Report what would change, and change nothing
  --uid-format NAME  How the file writes UIDs: ${UidFormat.options.slice(0, 4).join(", ")},
                     ${UidFormat.options.slice(4).join(", ")}
  --encoding NAME    The code page of a CSV file that is not Unicode, such as windows-1251
  --sheet NAME       The sheet to read, if several hold cards

Export writes xlsx if FILE ends in .xlsx, otherwise CSV; with no FILE, to standard output.
  --pack CODE        Only the cards of this pack

${edgeFlagsUsage}`;

export async function run([action, ...args]: string[]): Promise<void> {
  if (action === "import") {
    return importCards(args);
  }
  if (action === "export") {
    return exportCards(args);
  }
  throw new CommandError("Say cheeko cards import FILE, or cheeko cards export [FILE].");
}
