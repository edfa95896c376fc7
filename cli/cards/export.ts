import { writeFile } from "node:fs/promises";
import { parseArgs } from "node:util";
import { CARD_EXPORT_PATH } from "../../schema/values/card-import.ts";
import { AdminClient, edgeFlags } from "../admin-client.ts";
import { CommandError, fileFault } from "../command.ts";

export async function exportCards(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: { ...edgeFlags, pack: { type: "string", default: "" } },
    allowPositionals: true,
  });
  const [path, ...extra] = positionals;
  if (extra.length > 0) {
    throw new CommandError("Name at most one file to write.");
  }
  const format = /\.xlsx$/i.test(path ?? "") ? "xlsx" : "csv";
  const query = new URLSearchParams({ format, packCode: values.pack });
  const response = await AdminClient.fromFlags(values).fetch("GET", `${CARD_EXPORT_PATH}?${query}`);
  // Held until it is whole, so that half an export never replaces a good one.
  const bytes = await response.bytes().catch(() => {
    throw new CommandError("The export broke off, and nothing was written. Try again.");
  });
  if (path === undefined) {
    // A reader such as `head` may leave early.
    process.stdout.on("error", () => undefined).write(bytes);
    return;
  }
  await writeFile(path, bytes).catch(fileFault("write", path));
  console.log(`Wrote ${path}.`);
}
