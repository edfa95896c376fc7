import * as z from "zod";
import { UPLINK_PREFIX } from "../../../schema/values/toy-credentials.ts";
import { MAX_MESSAGE_BYTES } from "../limits.ts";
import { readJson } from "../messages.ts";

/** Where an EMQX rule republishes what toys send. No toy may publish here. */
const ENVELOPE_TOPIC = "internal/server-ingest";
export const UPLINK_FILTERS = [`${UPLINK_PREFIX}+`, ENVELOPE_TOPIC];

/** The misspelling is what existing rules send. */
const Envelope = z.object({
  sender_client_id: z.string(),
  orginal_payload: z.union([
    z.string(),
    z.looseObject({}).transform((json) => JSON.stringify(json)),
  ]),
});

export interface Uplink {
  /** As the broker vouches for it. Nothing that a toy wrote is taken for its name. */
  clientId: string;
  json: Buffer;
}

export function readUplink(topic: string, payload: Buffer): Uplink | undefined {
  if (payload.length > MAX_MESSAGE_BYTES) {
    return undefined;
  }
  if (topic.startsWith(UPLINK_PREFIX)) {
    return { clientId: topic.slice(UPLINK_PREFIX.length), json: payload };
  }
  const envelope = topic === ENVELOPE_TOPIC ? readJson(Envelope, payload) : undefined;
  return (
    envelope && { clientId: envelope.sender_client_id, json: Buffer.from(envelope.orginal_payload) }
  );
}
