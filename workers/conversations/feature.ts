import type { Feature } from "../http/feature.ts";
import { flagRoutes } from "./flag-routes.ts";
import { forgetOldTranscripts, retentionRoute } from "./retention.ts";
import { conversationRoutes } from "./routes.ts";
import { conversationStores } from "./stores.ts";

export const conversationsFeature: Feature = {
  name: "Conversations",
  routes: [retentionRoute, ...flagRoutes, ...conversationRoutes],
  stores: conversationStores,
  chores: [forgetOldTranscripts],
};
