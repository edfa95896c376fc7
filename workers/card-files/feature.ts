import type { Feature } from "../http/feature.ts";
import { exportRoute } from "./export-route.ts";
import { importRoute } from "./import-route.ts";

export const cardFilesFeature: Feature = {
  name: "Card import and export",
  routes: [importRoute, exportRoute],
};
