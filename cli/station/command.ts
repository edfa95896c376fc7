import { join } from "node:path";
import { parseArgs } from "node:util";
import type * as z from "zod";
import { describeFault } from "../../schema/values/fields.ts";
import { PackCode } from "../../schema/values/pack-code.ts";
import { readSettings, wholeNumber } from "../../schema/values/settings.ts";
import { enrol } from "../../station/enrol/enrol.ts";
import { inspect } from "../../station/inspect.ts";
import { label } from "../../station/label/label.ts";
import { openReader, readerFlags } from "../../station/readers/open.ts";
import { CardKeys } from "../../station/settings.ts";
import type { Station } from "../../station/station.ts";
import { AdminClient, edgeFlags, edgeFlagsUsage } from "../admin-client.ts";
import { CommandError } from "../command.ts";
import { DataFolder } from "../data-folder.ts";
import { DiskBacklog } from "./disk-backlog.ts";

export const usage = `Usage: cheeko station enrol --pack CODE --reader KIND [options]
       cheeko station inspect --reader KIND [options]
       cheeko station label --pack CODE --reader KIND [options]

Each takes card after card, until Ctrl-C.
  --count N          Stop after this many cards
  --reader KIND      mfrc522, pcsc or keyboard
  --device NAME      mfrc522: the SPI device (/dev/spidev0.0); pcsc: part of the reader's name
  --gain DB          mfrc522: 18, 23, 33 (default), 38, 43 or 48
  --uid-format NAME  keyboard: how it writes UIDs, such as decimal-le or hex
  --calibrate UID    keyboard: learn that from a first tap of the card with this UID

Label writes the pack code to each card, with a MAC under LABEL_KEY.
  --overwrite        Replace other data that is in the label's place

Enrol maps each card to the pack.
  --step             Give each card the pack's next item
  --from N           Step, starting from this item
  --replace          Remap cards that play something else
  --genuine-only     Turn away cards without a valid NXP signature
${edgeFlagsUsage}`;

const FLAGS = {
  ...readerFlags,
  ...edgeFlags,
  pack: { type: "string" },
  count: { type: "string" },
  from: { type: "string" },
  step: { type: "boolean" },
  replace: { type: "boolean" },
  overwrite: { type: "boolean" },
  "genuine-only": { type: "boolean" },
} as const;
type Flags = ReturnType<typeof parseArgs<{ options: typeof FLAGS }>>["values"];

const Count = wholeNumber(1, 1_000_000).optional();

export async function run([action, ...args]: string[]): Promise<void> {
  const flags = parseArgs({ args, options: FLAGS }).values;
  const task = taskOf(action, flags);
  const count = readFlag("count", Count, flags.count) ?? Number.POSITIVE_INFINITY;
  const keys = readSettings(CardKeys, process.env);
  const say = (line: string): void => console.log(line);
  const reader = await openReader(flags, say);
  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.once(signal, () => stop.abort());
  }
  try {
    say(`Using ${reader.name}. Ctrl-C stops.`);
    await task({ reader, keys, count, say, signal: stop.signal });
  } finally {
    reader.close();
  }
}

function taskOf(action: string | undefined, flags: Flags): (station: Station) => Promise<void> {
  if (action === "inspect") {
    return inspect;
  }
  if (action !== "enrol" && action !== "label") {
    throw new CommandError("Say cheeko station enrol, inspect or label.");
  }
  if (flags.pack === undefined) {
    throw new CommandError("Name the pack with --pack CODE.");
  }
  const packCode = readFlag("pack", PackCode, flags.pack);
  if (action === "label") {
    if (flags.reader === "keyboard") {
      throw new CommandError("A keyboard-style reader cannot write to cards.");
    }
    return (station) => label(station, { packCode, overwrite: flags.overwrite });
  }
  const stepFrom = readFlag("from", Count, flags.from) ?? (flags.step ? 1 : undefined);
  const client = AdminClient.fromFlags(flags);
  // Taps wait for the edge that they were meant for. The local one may come back on another port.
  const edge = flags.url ? encodeURIComponent(new URL(client.origin).host) : "local";
  const backlog = new DiskBacklog(join(new DataFolder(flags.data).root, "station", edge));
  const { replace, "genuine-only": genuineOnly } = flags;
  return (station) => enrol(station, { client, backlog, packCode, stepFrom, replace, genuineOnly });
}

function readFlag<Value>(name: string, schema: z.ZodType<Value>, given: unknown): Value {
  const result = schema.safeParse(given);
  if (!result.success) {
    throw new CommandError(`--${name}: ${describeFault(result.error)}.`);
  }
  return result.data;
}
