import type { Feature } from "../http/feature.ts";
import { claimRoute } from "./claim.ts";
import { fleetRoutes } from "./fleet.ts";
import { readRoutes } from "./read-routes.ts";
import { revokeRoutes } from "./revoke.ts";
import { updateRoute } from "./update.ts";

export const toysFeature: Feature = {
  name: "Toys",
  routes: [...readRoutes, claimRoute, updateRoute, ...revokeRoutes, ...fleetRoutes],
};
