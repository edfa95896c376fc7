import type { Edge } from "../platform/edge.ts";
import type { EventStore } from "../platform/event-store.ts";
import type { Route } from "./route.ts";

/** Runs on the schedule, every quarter of an hour. */
type Chore = (edge: Edge) => Promise<void>;

/** All that a folder adds to the edge. */
export interface Feature {
  /** The heading of its routes in the API reference. */
  name: string;
  routes: Route[];
  stores?: EventStore[];
  chores?: Chore[];
}
