import type { Feature } from "../http/feature.ts";
import { conversationCountsRoute } from "./conversation-counts.ts";
import { onlineRoutes } from "./online.ts";
import { previewRoute } from "./preview.ts";
import { voicesRoute } from "./voices.ts";

export const consoleFeature: Feature = {
  name: "Statistics and previews",
  routes: [...onlineRoutes, conversationCountsRoute, voicesRoute, previewRoute],
};
