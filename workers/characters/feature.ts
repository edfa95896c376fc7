import type { Feature } from "../http/feature.ts";
import { configRoutes } from "./config-routes.ts";
import { deleteRoutes } from "./delete-routes.ts";
import { readRoutes } from "./read-routes.ts";
import { saveRoutes } from "./save-routes.ts";

export const charactersFeature: Feature = {
  name: "Characters",
  routes: [...readRoutes, ...saveRoutes, ...deleteRoutes, ...configRoutes],
};
