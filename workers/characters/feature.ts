import type { Feature } from "../http/feature.ts";
import { configRoutes } from "./config-routes.ts";
import { readRoutes } from "./read-routes.ts";
import { writeRoutes } from "./write-routes.ts";

export const charactersFeature: Feature = {
  name: "Characters",
  routes: [...readRoutes, ...writeRoutes, ...configRoutes],
};
