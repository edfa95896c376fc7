import * as z from "zod";
import { CardAnswer, SunUrl } from "../../../schema/values/card-answer.ts";
import { LOOKUP_PATH } from "../../http/paths.ts";
import { route } from "../../http/route.ts";
import { acceptSun } from "../authenticity/accept-sun.ts";
import { answerLookup } from "./answer-lookup.ts";

export const lookupRoute = route(
  {
    method: "GET",
    path: LOOKUP_PATH,
    summary:
      "What a card plays; 404 if unknown, 403 if it lacks a SUN message, 503 when that cannot be told",
    access: "public",
    params: z.object({ rfidUid: z.string().meta({ example: "04A3B2C1D00000" }) }),
    query: z.object({ sequence: z.coerce.number().int().optional(), sun: SunUrl.optional() }),
    headers: { "Device-Id": "The toy's MAC, shown beside an unknown card in the inbox" },
    reply: CardAnswer,
  },
  async ({ edge, request, params: { rfidUid }, query: { sequence, sun } }) =>
    answerLookup(edge, request, rfidUid, {
      sequence,
      acceptSun: sun === undefined ? undefined : (uid) => acceptSun(edge, sun, uid),
    }),
);
