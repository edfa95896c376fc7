import { and, eq, isNotNull } from "drizzle-orm";
import { recallCall } from "../../schema/calls/recall.ts";
import { toys } from "../../schema/tables/toys.ts";
import { answer } from "../http/answer.ts";
import type { Feature } from "../http/feature.ts";
import { learn } from "./learn.ts";
import { factOf, memoriesOf } from "./memories.ts";
import { memoryRoutes } from "./routes.ts";
import { memoryService } from "./service.ts";

const MAX_RECALLED = 5;

/** A host may not have heard yet that the toy has passed to another child. */
const recall = answer(recallCall, async ({ mac, childId, query }, edge) => {
  const childsToy = and(eq(toys.mac, mac), eq(toys.childId, childId), isNotNull(toys.claimedAt));
  const [[toy], memories] = await Promise.all([
    edge.database.select({ mac: toys.mac }).from(toys).where(childsToy),
    memoriesOf(edge.database, childId),
  ]);
  if (!toy || memories.length === 0) {
    return [];
  }
  const found = await memoryService(edge).search(childId, memories, query);
  return found.slice(0, MAX_RECALLED).map(factOf);
});

export const memoryFeature: Feature = {
  name: "Memory",
  routes: [...memoryRoutes, recall],
  stores: [learn],
  chores: [(edge) => memoryService(edge).catchUp()],
};
