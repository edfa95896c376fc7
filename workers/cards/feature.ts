import type { Feature } from "../http/feature.ts";
import { cardReadRoutes } from "./catalogue/card-reads.ts";
import { cardWriteRoutes } from "./catalogue/card-writes.ts";
import { contentPackRoutes } from "./catalogue/content-packs.ts";
import { mappingOptionsRoute } from "./catalogue/mapping-options.ts";
import { plainPackRoutes } from "./catalogue/plain-packs.ts";
import { questionPackRoutes } from "./catalogue/question-packs.ts";
import { questionRoutes } from "./catalogue/questions.ts";
import { seriesRoutes } from "./catalogue/series.ts";
import { inboxRoutes } from "./inbox/routes.ts";

export const cardsFeature: Feature = {
  name: "Cards",
  routes: [
    ...cardReadRoutes,
    ...cardWriteRoutes,
    ...seriesRoutes,
    ...questionRoutes,
    ...questionPackRoutes,
    ...contentPackRoutes,
    ...plainPackRoutes,
    mappingOptionsRoute,
    ...inboxRoutes,
  ],
};
