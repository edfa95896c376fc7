import { type CardUid, readUid } from "../../../schema/values/card-uid.ts";
import { ApiError } from "../../http/api-error.ts";
import type { EdgeCore } from "../../platform/edge-core.ts";
import { noteUnknownTap } from "../inbox/pending-taps.ts";
import { badUid } from "../require-uid.ts";
import { toAnswer } from "./answer.ts";
import { encodeReply, findCard, type KnownCard, missingSun, requiresSun } from "./look-up.ts";

const JSON_REPLY = { headers: { "content-type": "application/json" } };
const SINGLE_USE_REPLY = { headers: { ...JSON_REPLY.headers, "cache-control": "no-store" } };

interface LookupOptions {
  sequence?: number;
  /** Uses up the SUN message that the lookup brought, or refuses it. */
  acceptSun?: (uid: CardUid) => Promise<unknown>;
}

/** A cached card is answered without a promise, which would cost more than the rest of the work. */
export function answerLookup(
  edge: EdgeCore,
  request: Request,
  written: string,
  { sequence, acceptSun }: LookupOptions = {},
): Response | Promise<Response> {
  const { uid, fault } = readUid(written, "hex");
  if (uid === undefined) {
    noteUnknownTap(edge, request, written);
    throw badUid(written, fault);
  }
  const origin = edge.originFor(request);

  const answer = (card: KnownCard | undefined): Response | Promise<Response> => {
    if (card === undefined) {
      noteUnknownTap(edge, request, uid);
      throw new ApiError(404, `No content is mapped to card ${uid}`);
    }
    const reply =
      sequence === undefined && origin === card.origin
        ? card.reply
        : encodeReply(toAnswer(uid, card.content, origin, sequence));
    if (!requiresSun(card.content)) {
      return new Response(reply, JSON_REPLY);
    }
    if (acceptSun === undefined) {
      throw missingSun(uid);
    }
    return acceptSun(uid).then(() => new Response(reply, SINGLE_USE_REPLY));
  };

  const card = findCard(edge, uid, origin);
  return card instanceof Promise ? card.then(answer) : answer(card);
}
