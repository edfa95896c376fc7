import { inArray } from "drizzle-orm";
import { tracks } from "../../../../schema/tables/library.ts";
import type { IndexStatus } from "../../../../schema/values/library.ts";
import type { Edge } from "../../../platform/edge.ts";
import { copyItems } from "../rag/qdrant-items.ts";
import { namesOf } from "../text/trigrams.ts";
import { countBacklog, type Subject, workOffBacklog } from "./backlog.ts";
import {
  type Embedder,
  openEmbedder,
  openQdrant,
  openTrackIndex,
  UPKEEP_TIMEOUT_MS,
} from "./vendors.ts";

/** A step makes at most 19 subrequests for tracks and 9 for items; the free plan allows 50. */
const ROWS_PER_STEP = 128;

type Indexer = (ids: number[]) => Promise<void>;

/** A subject with no service to go to stays in the backlog until one is configured. */
async function indexersOf(edge: Edge): Promise<Map<Subject, Indexer>> {
  const embedder = await openEmbedder(edge, UPKEEP_TIMEOUT_MS);
  const qdrant = await openQdrant(edge, UPKEEP_TIMEOUT_MS);
  const indexers = new Map<Subject, Indexer>();
  if (embedder) {
    indexers.set("track", (ids) => indexTracks(edge, embedder, ids));
  }
  if (qdrant) {
    indexers.set("item", (ids) => copyItems(edge.database, qdrant, ids));
  }
  return indexers;
}

async function indexTracks(edge: Edge, embedder: Embedder, ids: number[]): Promise<void> {
  const rows = await edge.database.select().from(tracks).where(inArray(tracks.id, ids));
  const vectors = await embedder.embed(rows.map((track) => namesOf(track).join(". ")));
  const current = rows.map((track, position) => ({ track, vector: vectors[position] ?? [] }));
  const index = await openTrackIndex(edge, UPKEEP_TIMEOUT_MS);
  await index.replace(ids, current);
}

/** Says whether an edit overtook the step. */
async function step(edge: Edge, subject: Subject): Promise<boolean> {
  const index = (await indexersOf(edge)).get(subject);
  const claim = { subject, limit: ROWS_PER_STEP };
  return index !== undefined && (await workOffBacklog(edge.database, claim, index)).overtaken;
}

/** One bounded step for each subject. A service that is down does not hold up the other. */
export async function catchUpVectors(edge: Edge): Promise<void> {
  const outcomes = await Promise.allSettled([step(edge, "track"), step(edge, "item")]);
  const failed = outcomes.find((outcome) => outcome.status === "rejected");
  if (failed) {
    throw failed.reason;
  }
}

/** Indexes an edit behind the reply. What this misses, the chore picks up. */
export function reindexAfterEdit(edge: Edge, subject: Subject): void {
  const work = step(edge, subject).then((overtaken) => overtaken && step(edge, subject));
  edge.defer("update the vector index", work);
}

export async function indexStatus(edge: Edge): Promise<IndexStatus> {
  const indexers = await indexersOf(edge);
  return {
    embeddings: indexers.has("track"),
    vectorIndex: edge.settings.QDRANT_URL ? "qdrant" : "libsql",
    pending: await countBacklog(edge.database, [...indexers.keys()]),
  };
}
