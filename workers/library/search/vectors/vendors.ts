import type { Shelf } from "../../../../schema/calls/library.ts";
import type { TrackRow } from "../../../../schema/tables/library.ts";
import type { Edge } from "../../../platform/edge.ts";
import type { EdgeSettings } from "../../../platform/settings.ts";
import type { Match } from "../match.ts";
import { LibsqlTrackIndex } from "./libsql-tracks.ts";
import type { Qdrant } from "./qdrant.ts";
import { QdrantTrackIndex } from "./qdrant-tracks.ts";

/** A service that turns texts into vectors. */
export interface Embedder {
  /** One vector for each text, in order. */
  embed(texts: string[]): Promise<number[][]>;
}

/** A search for the stored vectors nearest to this one. */
export interface VectorQuery {
  vector: number[];
  /** The least cosine similarity that counts. */
  threshold: number;
  limit: number;
}

/** A track with the vector that stands for it. */
export interface EmbeddedTrack {
  track: TrackRow;
  vector: number[];
}

/** A store of tracks' vectors, in libSQL or in Qdrant. */
export interface TrackIndex {
  /** Makes `current` all that the index holds for these ids. */
  replace(ids: number[], current: EmbeddedTrack[]): Promise<void>;
  nearest(query: VectorQuery, shelf: Partial<Shelf>): Promise<Match[]>;
}

/** For each outside call of a search. A child is waiting, and there is a fallback. */
export const SEARCH_TIMEOUT_MS = 2000;
export const UPKEEP_TIMEOUT_MS = 15_000;

const HOSTED_MODEL =
  "https://router.huggingface.co/hf-inference/models/sentence-transformers/all-MiniLM-L6-v2/pipeline/feature-extraction";

export function embeddingUrl({
  HF_ENDPOINT_URL,
  HF_TOKEN,
}: Pick<EdgeSettings, "HF_ENDPOINT_URL" | "HF_TOKEN">): string | undefined {
  return HF_ENDPOINT_URL ?? (HF_TOKEN && HOSTED_MODEL);
}

export async function openEmbedder(
  { settings }: Edge,
  timeoutMs: number,
): Promise<Embedder | null> {
  const url = embeddingUrl(settings);
  if (!url) {
    return null;
  }
  const { huggingFaceEmbedder } = await import("./hugging-face.ts");
  return huggingFaceEmbedder(url, settings.HF_TOKEN, timeoutMs);
}

export async function openQdrant({ settings }: Edge, timeoutMs: number): Promise<Qdrant | null> {
  if (!settings.QDRANT_URL) {
    return null;
  }
  const { Qdrant } = await import("./qdrant.ts");
  return new Qdrant(settings.QDRANT_URL, settings.QDRANT_API_KEY, timeoutMs);
}

export async function openTrackIndex(edge: Edge, timeoutMs: number): Promise<TrackIndex> {
  const qdrant = await openQdrant(edge, timeoutMs);
  return qdrant ? new QdrantTrackIndex(qdrant, edge.database) : new LibsqlTrackIndex(edge.database);
}
