import { request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { buffer } from "node:stream/consumers";
import { ToyError } from "../toy-error.ts";

const TIMEOUT_MS = 30_000;

interface ToyRequest {
  url: string;
  headers?: Record<string, string>;
  /** With a body the request is a POST. */
  body?: object;
  maxBytes: number;
  signal: AbortSignal;
}

interface ToyResponse {
  status: number;
  body: Buffer;
}

/** HTTP as the firmware speaks it. `fetch` would forgive redirects, chunks and compression. */
export function toyRequest(request: ToyRequest): Promise<ToyResponse> {
  const { url, headers, body, maxBytes, signal } = request;
  const target = URL.parse(url);
  if (!target || !/^https?:$/.test(target.protocol)) {
    return Promise.reject(new ToyError(`The toy cannot fetch "${url}": not an http(s) URL.`));
  }
  const send = target.protocol === "https:" ? secureRequest : plainRequest;
  const options = { method: body ? "POST" : "GET", headers, signal, agent: false };
  return new Promise((resolve, reject) => {
    const fail = (error: Error): void => {
      const cause = "code" in error ? error.code : error.message;
      reject(new ToyError(`No answer from ${target.origin} (${cause}). Is Cheeko running there?`));
    };
    const outgoing = send(target, { ...options, timeout: TIMEOUT_MS }, (response) => {
      const status = response.statusCode ?? 0;
      const flaw = flawIn(response.headers, maxBytes);
      if (!flaw) {
        buffer(response).then((bytes) => resolve({ status, body: bytes }), fail);
        return;
      }
      if (status === 200) {
        reject(new ToyError(`A toy cannot read the reply from ${target.pathname}: ${flaw}.`));
      } else {
        resolve({ status, body: Buffer.alloc(0) });
      }
      response.destroy();
    });
    outgoing.on("timeout", () => outgoing.destroy(new Error(`silent for ${TIMEOUT_MS / 1000} s`)));
    outgoing.on("error", fail);
    outgoing.end(JSON.stringify(body));
  });
}

function flawIn(headers: NodeJS.Dict<string | string[]>, maxBytes: number): string | undefined {
  const length = headers["content-length"];
  if (length === undefined) {
    return "it has no Content-Length";
  }
  if ((headers["content-encoding"] ?? "identity") !== "identity") {
    return "it is compressed";
  }
  return Number(length) > maxBytes ? `it has ${length} bytes, above ${maxBytes}` : undefined;
}
