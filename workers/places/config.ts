import { eq } from "drizzle-orm";
import type { Places } from "../../schema/calls/config/places.ts";
import { places } from "../../schema/tables/places.ts";
import type { ToyConfig } from "../characters/toy-config.ts";
import type { Edge } from "../platform/edge.ts";

export async function readPlaces(edge: Edge, toy: ToyConfig): Promise<Places> {
  const rows = await edge.database.select().from(places).where(eq(places.mac, toy.mac));
  return Object.fromEntries(rows.map(({ subject, position, at }) => [subject, { position, at }]));
}
