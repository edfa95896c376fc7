import { bytesToHex } from "@noble/hashes/utils.js";
import * as z from "zod";
import { media } from "../../schema/tables/library.ts";
import { MAX_MEDIA_BYTES, MEDIA_PATH, UploadedMedia } from "../../schema/values/library.ts";
import { ApiError, found } from "../http/api-error.ts";
import { type Route, route } from "../http/route.ts";
import type { BlobStore } from "../platform/blobs.ts";
import { parseRange } from "./byte-range.ts";
import { CONTENT_TYPES, inspectMedia } from "./inspect-media.ts";

export function blobKey(path: string): string {
  return `media/${path.slice(MEDIA_PATH.length)}`;
}

const upload = route(
  {
    method: "POST",
    path: "/toy/admin/media",
    summary: "Store audio or an image for a track or a pack item; the same bytes get the same path",
    access: "admin",
    rawBody: { contentTypes: ["application/octet-stream"] },
    bodyLimit: MAX_MEDIA_BYTES,
    reply: UploadedMedia,
  },
  async ({ bytes, edge, request }) => {
    const { extension, durationSeconds } = await inspectMedia(bytes);
    const hash = bytesToHex(new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)));
    const path = `${MEDIA_PATH}${hash}.${extension}`;
    await edge.blobs.put(blobKey(path), bytes);
    await edge.database
      .insert(media)
      .values({ path, durationSeconds })
      .onConflictDoUpdate({ target: media.path, set: { unusedSince: null } });
    return {
      path,
      url: edge.originFor(request) + path,
      contentType: CONTENT_TYPES[extension],
      size: bytes.length,
      durationSeconds,
    };
  },
);

const download = route(
  {
    method: "GET",
    path: `${MEDIA_PATH}:name`,
    summary: "An uploaded file, whole or by byte range, never compressed",
    access: "public",
    params: z.object({ name: z.string() }),
    bareReplies: {
      200: { description: "The file", contentType: "application/octet-stream" },
      206: { description: "The range asked for", contentType: "application/octet-stream" },
      304: { description: "The caller's copy is current" },
    },
  },
  ({ params, edge, request }) => serve(params.name, request, edge.blobs),
);

async function serve(name: string, request: Request, blobs: BlobStore): Promise<Response> {
  const [, hash, extension] = /^([0-9a-f]{64})\.(\w+)$/.exec(name) ?? [];
  const [, contentType] = found(
    Object.entries(CONTENT_TYPES).find(([known]) => known === extension),
    "File",
  );
  const key = blobKey(MEDIA_PATH + name);
  const { size } = found(await blobs.head(key), "File");
  const etag = `"${hash}"`;
  const headers = new Headers({
    etag,
    "accept-ranges": "bytes",
    "cache-control": "public, max-age=31536000, immutable, no-transform",
    "x-content-type-options": "nosniff",
  });
  if (request.headers.get("if-none-match")?.includes(etag)) {
    return new Response(null, { status: 304, headers });
  }
  const asked = parseRange(request.headers.get("range") ?? "", size);
  if (asked === "unsatisfiable") {
    throw new ApiError(416, `The range lies outside the file's ${size} bytes`, {
      headers: { "content-range": `bytes */${size}` },
    });
  }
  const range = asked === "whole" ? undefined : asked;
  headers.set("content-type", contentType);
  headers.set("content-length", String(range?.length ?? size));
  if (range) {
    const last = range.offset + range.length - 1;
    headers.set("content-range", `bytes ${range.offset}-${last}/${size}`);
  }
  const blob = request.method === "HEAD" ? null : found(await blobs.get(key, { range }), "File");
  return new Response(blob?.body, { status: range ? 206 : 200, headers });
}

export const mediaRoutes: Route[] = [upload, download];
