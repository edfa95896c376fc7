import * as z from "zod";
import { found } from "../http/api-error.ts";
import { DOWNLOAD_PATH } from "../http/paths.ts";
import { route } from "../http/route.ts";

export function blobKeyOf(fileName: string): string {
  return `firmware/${fileName}`;
}

export const downloadRoute = route(
  {
    method: "GET",
    path: `${DOWNLOAD_PATH}/:fileName`,
    summary: "A firmware image, at the URL that a boot check gave; 404 once it is withdrawn",
    access: "public",
    params: z.object({ fileName: z.string().max(64) }),
    bareReplies: { 200: { description: "The image", contentType: "application/octet-stream" } },
  },
  async ({ edge, params: { fileName } }) => {
    const { rows } = await edge.client.execute({
      sql: "select 1 from releases where file_name = ? and state <> 'withdrawn'",
      args: [fileName],
    });
    const image = found(rows[0] && (await edge.blobs.get(blobKeyOf(fileName))), "Firmware");
    return new Response(image.body, {
      headers: {
        "content-type": "application/octet-stream",
        "content-length": String(image.size),
        // A toy can read neither a compressed nor a chunked reply, and a copy outlives withdrawal.
        "cache-control": "no-store, no-transform",
      },
    });
  },
);
