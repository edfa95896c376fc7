import * as z from "zod";
import { RELEASE_STATES, type releases } from "../../schema/tables/releases.ts";
import { Id, label, text } from "../../schema/values/fields.ts";
import { DOWNLOAD_PATH } from "../http/paths.ts";
import { Outcomes } from "./outcomes.ts";

export const FIRMWARE_PATH = "/toy/admin/firmware";

export const Board = z
  .string()
  .regex(/^[\w.+-]{1,64}$/, "expected a board type such as jiuchuan-s3")
  .toLowerCase();
export const ReleaseState = z.enum(RELEASE_STATES);

/** Both go into a boot reply, which must stay under 8 KB. */
export const ReleaseName = label(100);
export const Remark = text(500);

/** What an image says of itself, and what identifies the file. */
export const ImageFacts = z.object({
  version: z.string(),
  projectName: z.string(),
  chip: z.string(),
  size: z.int(),
  sha256: z.string(),
});

/** A firmware release as the API shows it. */
export const Release = ImageFacts.extend({
  id: Id,
  board: z.string(),
  name: z.string(),
  remark: z.string(),
  url: z.string(),
  state: ReleaseState,
  pauseReason: z.string().nullable(),
  rollout: z.int(),
  force: z.boolean(),
  failureThreshold: z.int(),
  outcomes: Outcomes,
  createdAt: z.int(),
});
export type Release = z.infer<typeof Release>;

/** A firmware release as the database holds it. */
export type ReleaseRow = typeof releases.$inferSelect;

export function releaseOf(row: ReleaseRow, outcomes: Outcomes, origin: string): Release {
  const url = `${origin}${DOWNLOAD_PATH}/${row.fileName}`;
  return Release.parse({ ...row, url, force: row.forcedAt !== null, outcomes });
}

export function blobKeyOf(fileName: string): string {
  return `firmware/${fileName}`;
}
