import type { Feature } from "../http/feature.ts";
import { characterChoicesRoute } from "./character-choices.ts";
import { exportRoute } from "./export-route.ts";
import { readRoutes } from "./read-routes.ts";
import { writeRoutes } from "./write-routes.ts";

export const childrenFeature: Feature = {
  name: "Children",
  routes: [...readRoutes, ...writeRoutes, exportRoute, characterChoicesRoute],
};
