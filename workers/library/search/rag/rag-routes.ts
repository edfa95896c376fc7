import * as z from "zod";
import { CardAnswer } from "../../../../schema/values/card-answer.ts";
import { readUid } from "../../../../schema/values/card-uid.ts";
import { Id, text } from "../../../../schema/values/fields.ts";
import { resolveCard } from "../../../cards/lookup/look-up.ts";
import { requireUid } from "../../../cards/require-uid.ts";
import { ApiError } from "../../../http/api-error.ts";
import { RFID } from "../../../http/paths.ts";
import { type Route, route } from "../../../http/route.ts";
import type { Edge } from "../../../platform/edge.ts";
import { logFailure } from "../../../platform/log.ts";
import { Embedding } from "../vectors/embedding.ts";
import { ServiceFailure } from "../vectors/failures.ts";
import { openQdrant, SEARCH_TIMEOUT_MS } from "../vectors/vendors.ts";
import { ItemHit, ItemPayload, type ItemQuery, nearestItems } from "./items.ts";
import { nearestInQdrant } from "./qdrant-items.ts";

const DEFAULTS = { limit: 5, threshold: 0.7 };

/** libSQL holds every vector that was stored here, so it can answer while Qdrant cannot. */
async function searchItems(edge: Edge, query: ItemQuery): Promise<ItemHit[]> {
  const qdrant = await openQdrant(edge, SEARCH_TIMEOUT_MS);
  try {
    if (qdrant) {
      return await nearestInQdrant(edge.database, qdrant, query);
    }
  } catch (error) {
    if (!(error instanceof ServiceFailure)) {
      throw error;
    }
    logFailure("Searching libSQL in place of Qdrant", error);
  }
  return nearestItems(edge.database, query);
}

const search = route(
  {
    method: "POST",
    path: `${RFID}/rag/search`,
    summary: "The content pack items whose vectors are nearest to an embedding",
    access: "user",
    readOnly: true,
    body: z.object({
      embedding: Embedding,
      contentPackId: Id.optional(),
      language: text(60).optional(),
      limit: z.int().min(1).max(100).default(DEFAULTS.limit),
      scoreThreshold: z.number().min(0).max(1).default(DEFAULTS.threshold),
    }),
    reply: z.array(ItemHit),
  },
  ({ edge, body: { embedding, scoreThreshold, ...rest } }) =>
    searchItems(edge, { ...rest, vector: embedding, threshold: scoreThreshold }),
);

const RagResult = z
  .object({ id: z.string(), score: z.number(), ...ItemPayload.shape })
  .omit({ contentPackId: true });

const lookUp = route(
  {
    method: "POST",
    path: `${RFID}/card/rag-lookup/:rfidUid`,
    summary: "What a card plays, with its pack's emotions and the items nearest to an embedding",
    access: "public",
    readOnly: true,
    params: z.object({ rfidUid: z.string().meta({ example: "04A3B2C1D00000" }) }),
    body: z.object({
      embedding: Embedding.nullish(),
      /** Accepted and dropped: logs hold no child's words. */
      queryText: z.string().nullish(),
      includeRag: z.boolean().default(true),
    }),
    reply: CardAnswer.extend({
      rag_results: z.array(RagResult),
      emotions: z.array(z.string()),
      emotion: z.string().nullable(),
    }),
  },
  async ({ edge, request, params: { rfidUid }, body: { embedding, includeRag } }) => {
    const uid = requireUid(rfidUid, readUid(rfidUid, "hex"));
    const card = await resolveCard(edge, uid, edge.originFor(request));
    if (!card) {
      throw new ApiError(404, `No content is mapped to card ${uid}`);
    }
    const hits =
      embedding && includeRag && card.packId
        ? await searchItems(edge, { ...DEFAULTS, vector: embedding, contentPackId: card.packId })
        : [];
    const results = hits.map(({ id, score, payload }) =>
      RagResult.parse({ ...payload, id, score }),
    );
    const tagged = [...results, ...card.answer.items];
    const emotions = [...new Set(tagged.flatMap((item) => item.emotion ?? []))];
    return { ...card.answer, rag_results: results, emotions, emotion: emotions[0] ?? null };
  },
);

export const ragRoutes: Route[] = [search, lookUp];
