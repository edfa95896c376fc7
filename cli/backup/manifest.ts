import { readFileSync } from "node:fs";
import * as z from "zod";
import { packagePath } from "../package-root.ts";

/** The first entry of every archive. */
export const MANIFEST = "manifest.json";
export const FORMAT = 1;

/** All that an archive may hold, as paths within a data folder. None can lead out of it. */
const KEPT_PATH =
  /^(cheeko\.db|secrets\.json|host\/[\w-]+\.db|blobs\/r2\/(BLOBS\/blobs\/\w+|[\w-]+\/\w+\.sqlite))$/;

/** What every format must begin with, so that an older Cheeko knows to leave it alone. */
export const Origin = z.object({
  format: z.int(),
  version: z.string().regex(/^[\w.+-]{1,64}$/),
  /** When the newest migration was written, in Unix milliseconds. */
  schema: z.int(),
});

/** An archive's table of contents, with each file's size and checksum. */
export const Manifest = Origin.extend({
  createdAt: z.iso.datetime(),
  files: z.array(
    z.object({ path: z.string().max(200).regex(KEPT_PATH), size: z.int(), sha256: z.string() }),
  ),
});
export type Manifest = z.infer<typeof Manifest>;

export function ownVersion(): string {
  const json = readFileSync(packagePath("package.json"), "utf8");
  return Origin.pick({ version: true }).parse(JSON.parse(json)).version;
}
