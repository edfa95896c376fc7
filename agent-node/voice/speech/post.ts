/** Several times the longest passage, even as base64. */
const MAX_REPLY_BYTES = 8 * 1024 * 1024;

/** A speech service's whole reply. */
export interface Posted {
  status: number;
  contentType: string;
  body: Buffer;
}

/** Posts JSON to a speech service. A redirect is refused, as it would carry the key elsewhere. */
export async function post(
  url: string,
  headers: Record<string, string>,
  json: object,
  signal: AbortSignal,
): Promise<Posted> {
  const response = await fetch(url, {
    method: "POST",
    headers: { ...headers, "content-type": "application/json" },
    body: JSON.stringify(json),
    redirect: "error",
    signal,
  });
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) {
      throw new Error("The reply is too large");
    }
    chunks.push(chunk);
  }
  const contentType = response.headers.get("content-type") ?? "";
  return { status: response.status, contentType, body: Buffer.concat(chunks) };
}

/** Names a refusal by its code alone, since the message beside it may quote the text. */
export function refusal({ status, body }: Posted): Error {
  const code = /"status"\s*:\s*"(\w{1,60})"/.exec(body.toString("utf8", 0, 4096))?.[1];
  return new Error(`HTTP ${status} ${code ?? "without audio"}`);
}
