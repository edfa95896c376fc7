import * as z from "zod";
import { type Call, callPath } from "../../schema/calls/call.ts";
import { type Secrets, signatureHeaders } from "../../schema/calls/signing.ts";
import { CardAnswer } from "../../schema/values/card-answer.ts";
import type { Mac } from "../../schema/values/mac.ts";

/** Longer than the edge waits for its database, and shorter than a toy waits for a card. */
const TIMEOUT_MS = 8000;

const Envelope = z.object({ msg: z.string(), data: z.unknown() });

/** The edge refused a call. `status` is 0 when it gave no usable answer. */
export class EdgeError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }

  get retryable(): boolean {
    return this.status === 0 || this.status === 409 || this.status === 429 || this.status >= 500;
  }
}

/** Makes the host's calls to the edge, and checks each reply against its schema. */
export class EdgeClient {
  readonly origin: string;
  readonly #secrets: Secrets;

  constructor(origin: string, secrets: Secrets) {
    this.origin = origin;
    this.#secrets = secrets;
  }

  call<Request extends z.ZodType, Reply extends z.ZodType>(
    call: Call<Request, Reply>,
    request: z.input<Request>,
    signal?: AbortSignal,
  ): Promise<z.output<Reply>> {
    const signed = { method: "POST", path: callPath(call), body: JSON.stringify(request) };
    const headers = {
      "content-type": "application/json",
      ...signatureHeaders(this.#secrets, signed),
    };
    return this.#send(
      signed.path,
      { method: "POST", headers, body: signed.body, signal },
      call.reply,
    );
  }

  /**
   * The whole of a card's content, or undefined for an unknown card. It uses the public route,
   * whose cache answers even while the database is down. A card whose pack requires a SUN message
   * is unknown unless `sun` is a good one.
   */
  async lookUpCard(uid: string, mac: Mac, sun?: string): Promise<CardAnswer | undefined> {
    const query = sun ? `?${new URLSearchParams({ sun })}` : "";
    const path = `/toy/admin/rfid/card/lookup/${encodeURIComponent(uid)}${query}`;
    try {
      return await this.#send(path, { headers: { "device-id": mac } }, CardAnswer);
    } catch (error) {
      if (error instanceof EdgeError && [400, 403, 404].includes(error.status)) {
        return undefined;
      }
      throw error;
    }
  }

  async #send<Reply extends z.ZodType>(
    path: string,
    init: RequestInit,
    reply: Reply,
  ): Promise<z.output<Reply>> {
    const timeout = AbortSignal.timeout(TIMEOUT_MS);
    const signal = init.signal ? AbortSignal.any([timeout, init.signal]) : timeout;
    try {
      const response = await fetch(this.origin + path, { ...init, signal });
      const envelope = Envelope.parse(await response.json());
      if (!response.ok) {
        throw new EdgeError(response.status, envelope.msg);
      }
      return reply.parse(envelope.data);
    } catch (error) {
      const cause = error instanceof Error ? error.name : "unknown";
      throw error instanceof EdgeError
        ? error
        : new EdgeError(0, `No answer from the edge (${cause})`);
    }
  }
}
