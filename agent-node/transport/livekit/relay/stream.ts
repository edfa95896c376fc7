import type * as z from "zod";
import { describeFault } from "../../../../schema/values/fields.ts";
import { parseJson } from "../../../platform/json.ts";
import type { AudioMessage } from "./messages.ts";

/** LiveKit's limit is 15 KiB with its own headers. */
const PACKET_BYTES = 14_000;
const MAX_MESSAGE_BYTES = 16 * 1024 * 1024;
/** One byte for the kind of message, and four for its length. */
const HEADER_BYTES = 5;
const KINDS = { json: 0, audio: 1, opus: 2 };

function bodyOf(message: object): [kind: number, body: Buffer] {
  if ("pcm" in message && Buffer.isBuffer(message.pcm)) {
    return [KINDS.audio, message.pcm];
  }
  if ("frame" in message && Buffer.isBuffer(message.frame)) {
    return [KINDS.opus, message.frame];
  }
  return [KINDS.json, Buffer.from(JSON.stringify(message))];
}

/**
 * Cuts messages into packets, and any message may span several. All that is written while a packet
 * is being sent shares the next, so that a busy host sends fewer packets and does not fall behind.
 */
export class MessageWriter<Message extends object> {
  readonly #send: (packet: Uint8Array) => Promise<void>;
  readonly #pending: Buffer[] = [];
  #sending = false;

  constructor(send: (packet: Uint8Array) => Promise<void>) {
    this.#send = send;
  }

  write(message: Message | AudioMessage): void {
    const [kind, body] = bodyOf(message);
    const header = Buffer.alloc(HEADER_BYTES, kind);
    header.writeUInt32BE(body.length, 1);
    this.#pending.push(Buffer.concat([header, body]));
    if (!this.#sending) {
      this.#sending = true;
      queueMicrotask(() => this.#drain());
    }
  }

  async #drain(): Promise<void> {
    while (this.#pending.length > 0) {
      const bytes = Buffer.concat(this.#pending.splice(0));
      for (let start = 0; start < bytes.length; start += PACKET_BYTES) {
        // A copy, because the SDK ignores the offset of a view.
        await this.#send(new Uint8Array(bytes.subarray(start, start + PACKET_BYTES)));
      }
    }
    this.#sending = false;
  }
}

/** Joins the packets of a `MessageWriter` back into messages, and checks each one. */
export class MessageReader<Message> {
  readonly #form: z.ZodType<Message>;
  #rest = Buffer.alloc(0);

  constructor(form: z.ZodType<Message>) {
    this.#form = form;
  }

  /** The messages that this packet completes. Throws on one that is malformed. */
  *read(packet: Uint8Array): Iterable<Message | AudioMessage> {
    this.#rest = Buffer.concat([this.#rest, packet]);
    while (this.#rest.length >= HEADER_BYTES) {
      const kind = this.#rest[0];
      const end = HEADER_BYTES + this.#rest.readUInt32BE(1);
      if (end > MAX_MESSAGE_BYTES) {
        throw new RangeError(`A relayed message is over ${MAX_MESSAGE_BYTES} bytes`);
      }
      if (this.#rest.length < end) {
        return;
      }
      const body = this.#rest.subarray(HEADER_BYTES, end);
      this.#rest = this.#rest.subarray(end);
      yield this.#decode(kind, body);
    }
  }

  #decode(kind: number | undefined, body: Buffer): Message | AudioMessage {
    if (kind === KINDS.audio) {
      return { type: "audio", pcm: body };
    }
    if (kind === KINDS.opus) {
      return { type: "opus", frame: body };
    }
    // The parser's own error would quote the message, which may hold a child's words.
    const message = this.#form.safeParse(parseJson(body.toString()));
    if (!message.success) {
      throw new TypeError(`A relayed message is malformed: ${describeFault(message.error)}`);
    }
    return message.data;
  }
}
