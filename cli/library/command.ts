import { parseArgs } from "node:util";
import { TrackKind } from "../../schema/values/library.ts";
import { AdminClient, edgeFlags, edgeFlagsUsage } from "../admin-client.ts";
import { CommandError } from "../command.ts";
import { addFolder } from "./add-folder.ts";
import { importQdrant, reindex } from "./upkeep.ts";

export const usage = `Usage: cheeko library add FOLDER [--kind KIND] [--language NAME] [--category NAME]
       cheeko library import-qdrant
       cheeko library reindex

add            Adds the MP3, WAV and Ogg Opus files in a folder and below it. Safe to repeat
import-qdrant  Adds the tracks that existing Qdrant collections describe. Safe to repeat
reindex        Builds the text and vector indexes again

  --kind KIND   music (the default) or story
  --language, --category
                For every file, in place of its language and genre tags
${edgeFlagsUsage}`;

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      ...edgeFlags,
      kind: { type: "string", default: "music" },
      language: { type: "string" },
      category: { type: "string" },
    },
  });
  const [action, folder, ...extra] = positionals;
  const kind = TrackKind.safeParse(values.kind).data;
  if (!kind) {
    throw new CommandError("--kind must be music or story.");
  }
  if (action === "add" && folder && extra.length === 0) {
    const { language, category } = values;
    return addFolder(AdminClient.fromFlags(values), folder, { kind, language, category });
  }
  if (action === "import-qdrant" && !folder) {
    return importQdrant(AdminClient.fromFlags(values));
  }
  if (action === "reindex" && !folder) {
    return reindex(AdminClient.fromFlags(values));
  }
  throw new CommandError("Say add FOLDER, import-qdrant or reindex. Try cheeko library --help.");
}
