import type { Feature } from "../http/feature.ts";
import { offersRoute } from "./offers-route.ts";
import { pauseFailingReleases } from "./outcomes.ts";
import { releaseRoutes } from "./release-routes.ts";
import { uploadRoute } from "./upload.ts";

export const firmwareFeature: Feature = {
  name: "Firmware",
  routes: [uploadRoute, ...releaseRoutes, offersRoute],
  chores: [pauseFailingReleases],
};
