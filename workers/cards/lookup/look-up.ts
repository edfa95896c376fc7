import type { CardAnswer } from "../../../schema/values/card-answer.ts";
import type { CardUid } from "../../../schema/values/card-uid.ts";
import { ApiError } from "../../http/api-error.ts";
import type { EdgeCore } from "../../platform/edge-core.ts";
import { toAnswer } from "./answer.ts";
import { LookupCache } from "./cache.ts";
import { type Content, readContent } from "./content.ts";

/** A mapped card as the cache keeps it, with its reply already encoded. */
export interface KnownCard {
  content: Content;
  /** The whole reply to a lookup that comes to `origin` and names no sequence. */
  reply: Uint8Array<ArrayBuffer>;
  origin: string;
  /** The memory that all this takes, roughly. */
  size: number;
  bypassesCache: boolean;
}

interface ResolvedCard {
  answer: CardAnswer;
  /** The pack that the card plays, if it plays one. */
  packId: number | null;
}

const encoder = new TextEncoder();

const createCache = (): LookupCache<KnownCard> => new LookupCache();

/** Undefined for a card with nothing to play. A warm card costs no round trip, a cold one one. */
export function findCard(
  edge: EdgeCore,
  uid: CardUid,
  origin: string,
): KnownCard | Promise<KnownCard | undefined> {
  const cache = edge.shared(createCache);
  return (
    cache.fresh(uid) ??
    cache.load(uid, {
      read: () => readCard(edge, uid, origin),
      defer: (work) => edge.defer("refresh a cached card", work),
    })
  );
}

/** What a lookup with no SUN message would answer. It leaves nothing in the inbox. */
export async function resolveCard(
  edge: EdgeCore,
  uid: CardUid,
  origin: string,
): Promise<ResolvedCard | undefined> {
  const content = (await findCard(edge, uid, origin))?.content;
  if (content && requiresSun(content)) {
    throw missingSun(uid);
  }
  return content && { answer: toAnswer(uid, content, origin), packId: content.pack?.id ?? null };
}

export function requiresSun(content: Content): boolean {
  return content.pack?.requiresSun === 1;
}

export function missingSun(uid: CardUid): ApiError {
  return new ApiError(403, `Card ${uid} plays only for a lookup that brings its SUN message`);
}

/** Call after a write. Cards that it did not affect stay cached, to answer in an outage. */
export function forgetLookups(
  edge: EdgeCore,
  isAffected: (uid: CardUid) => boolean = () => true,
): void {
  edge.shared(createCache).forget(isAffected);
}

export function encodeReply(answer: CardAnswer): Uint8Array<ArrayBuffer> {
  return encoder.encode(JSON.stringify({ code: 0, msg: "success", data: answer }));
}

async function readCard(
  edge: EdgeCore,
  uid: CardUid,
  origin: string,
): Promise<KnownCard | undefined> {
  const content = await readContent(edge.pipeline, uid);
  if (content === undefined) {
    return undefined;
  }
  const reply = encodeReply(toAnswer(uid, content, origin));
  return { content, reply, origin, size: 2 * reply.length, bypassesCache: requiresSun(content) };
}
