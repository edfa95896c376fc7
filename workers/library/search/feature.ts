import type { Feature } from "../../http/feature.ts";
import { importRoute } from "./import-route.ts";
import { indexRoutes } from "./index-routes.ts";
import { ragRoutes } from "./rag/rag-routes.ts";
import { vectorRoutes } from "./rag/vector-routes.ts";
import { searchRoutes } from "./search-routes.ts";
import { catchUpVectors } from "./vectors/catch-up.ts";

export const searchFeature: Feature = {
  name: "Search",
  routes: [...searchRoutes, ...indexRoutes, importRoute, ...ragRoutes, ...vectorRoutes],
  chores: [catchUpVectors],
};
