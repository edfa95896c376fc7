import { bytesToHex } from "@noble/hashes/utils.js";
import { and, eq, ne, or } from "drizzle-orm";
import * as z from "zod";
import { releases } from "../../schema/tables/releases.ts";
import { EspImageError, readEspImage } from "../../schema/values/esp-image.ts";
import { describeFault } from "../../schema/values/fields.ts";
import { FirmwareVersion, versionKey } from "../../schema/values/firmware-version.ts";
import { wholeNumber } from "../../schema/values/settings.ts";
import { ApiError } from "../http/api-error.ts";
import { QueryFlag } from "../http/paging.ts";
import { route, wantsDryRun } from "../http/route.ts";
import type { Database } from "../platform/database.ts";
import { isConstraintFailure } from "../platform/database-faults.ts";
import type { Edge } from "../platform/edge.ts";
import { NO_OUTCOMES } from "./outcomes.ts";
import {
  Board,
  blobKeyOf,
  FIRMWARE_PATH,
  ImageFacts,
  Release,
  ReleaseName,
  type ReleaseRow,
  Remark,
  releaseOf,
} from "./release.ts";

const MAX_IMAGE_BYTES = 16 * 1024 * 1024;

type Image = Pick<ReleaseRow, keyof z.infer<typeof ImageFacts> | "versionKey">;

export const uploadRoute = route(
  {
    method: "POST",
    path: FIRMWARE_PATH,
    summary: "Release an ESP application image for a board; a dry run only checks and describes it",
    access: "admin",
    // Strict, or a misspelt `rollout` or `dryRun` would release it to every toy.
    query: z.strictObject({
      board: Board.optional().describe("Required, except in a dry run"),
      rollout: wholeNumber(0, 100).default(100),
      force: QueryFlag.default(false),
      failureThreshold: wholeNumber(0, 100).default(20),
      version: FirmwareVersion.optional().describe("Refuses an image of any other version"),
      name: ReleaseName.optional(),
      remark: Remark.default(""),
      dryRun: QueryFlag.default(false),
    }),
    rawBody: { contentTypes: ["application/octet-stream"] },
    bodyLimit: MAX_IMAGE_BYTES,
    reply: z.union([Release, ImageFacts.extend({ dryRun: z.literal(true) })]),
  },
  async ({ edge, query, bytes, request }) => {
    const { board, rollout, failureThreshold, remark } = query;
    if (new URL(request.url).searchParams.get("rollout") === "") {
      throw new ApiError(400, "rollout: expected 0 to 100, or leave it out to reach every toy");
    }
    const image = await inspect(bytes, query.version);
    if (board !== undefined) {
      await refuseClash(edge.database, board, image);
    }
    if (wantsDryRun(request, query)) {
      return { ...ImageFacts.parse(image), dryRun: true as const };
    }
    if (board === undefined) {
      throw new ApiError(400, "board: say which board type the image is for");
    }
    const createdAt = Date.now();
    const row = await save(edge, bytes, {
      ...image,
      board,
      rollout,
      failureThreshold,
      remark,
      name: query.name ?? `${image.projectName || board}-${image.version}`,
      fileName: `${crypto.randomUUID()}.bin`,
      forcedAt: query.force ? createdAt : null,
      createdAt,
    });
    return releaseOf(row, NO_OUTCOMES, edge.originFor(request));
  },
);

async function inspect(bytes: Uint8Array, declared: FirmwareVersion | undefined): Promise<Image> {
  const image = await readEspImage(bytes).catch((error: unknown) => {
    throw error instanceof EspImageError ? new ApiError(400, error.message) : error;
  });
  const says = `The image says it is version ${JSON.stringify(image.version)}`;
  const version = FirmwareVersion.safeParse(image.version);
  if (!version.success) {
    throw new ApiError(400, `${says}, which toys cannot compare: ${describeFault(version.error)}`);
  }
  if (declared !== undefined && declared !== version.data) {
    throw new ApiError(400, `${says}, but it was declared as "${declared}"`);
  }
  const hash = await crypto.subtle.digest("SHA-256", new Uint8Array(bytes));
  return {
    ...image,
    version: version.data,
    versionKey: versionKey(version.data),
    size: bytes.length,
    sha256: bytesToHex(new Uint8Array(hash)),
  };
}

async function refuseClash(database: Database, board: string, image: Image): Promise<void> {
  const clashes = or(eq(releases.versionKey, image.versionKey), ne(releases.chip, image.chip));
  const [other] = await database
    .select()
    .from(releases)
    .where(and(eq(releases.board, board), clashes))
    .limit(1);
  if (other) {
    const cause =
      other.chip === image.chip
        ? `Release ${other.id} is already version ${other.version} for ${board}`
        : `The image is for ${image.chip}, but release ${other.id} for ${board} is for ${other.chip}`;
    throw new ApiError(409, cause, { data: { id: other.id } });
  }
}

/** The image goes first, so that no toy is ever offered a file that is not there. */
async function save(
  edge: Edge,
  bytes: Uint8Array,
  release: typeof releases.$inferInsert,
): Promise<ReleaseRow> {
  await edge.blobs.put(blobKeyOf(release.fileName), bytes);
  try {
    return await edge.database.insert(releases).values(release).returning().get();
  } catch (error) {
    // After any other failure the row may have been written all the same.
    if (isConstraintFailure(error)) {
      await edge.blobs.delete(blobKeyOf(release.fileName));
    }
    throw error;
  }
}
