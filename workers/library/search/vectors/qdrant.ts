import { QdrantClient } from "@qdrant/js-client-rest";
import * as z from "zod";
import { DimensionMismatch, ServiceFailure, unanswered } from "./failures.ts";
import type { VectorQuery } from "./vendors.ts";

/** A Qdrant collection, and the payload indexes that it needs. */
export interface Collection {
  name: string;
  /** The payload fields that are filtered on. Qdrant Cloud refuses a filter with no index. */
  indexes: Record<string, "keyword" | "integer">;
}

/** One entry of a Qdrant collection, without its vector. */
export interface Point {
  id: string;
  payload: Record<string, unknown>;
}

/** For each field, the values that it may have. */
type Filter = Record<string, string[] | number[] | undefined>;

const Refusal = z.object({ status: z.number() });
const PlainVectors = z.object({ size: z.number() });

/** Qdrant's client, cut down to what search needs. A missing collection reads as an empty one. */
export class Qdrant {
  readonly #client: QdrantClient;

  constructor(url: string, apiKey: string | undefined, timeout: number) {
    const { origin, protocol, pathname } = new URL(url);
    this.#client = new QdrantClient({
      // The client drops a URL's path, and takes 6333 for a port that the URL leaves out.
      url: origin,
      prefix: pathname === "/" ? undefined : pathname,
      port: protocol === "https:" ? 443 : 80,
      headers: { "api-key": apiKey },
      timeout,
      checkCompatibility: false,
    });
  }

  /** Undefined when there is no such collection. */
  async dimensions({ name }: Collection): Promise<number | undefined> {
    const info = await this.#client.getCollection(name).catch(allow(404));
    return PlainVectors.safeParse(info?.config.params.vectors).data?.size;
  }

  /** Makes the collection if need be. One that exists is never dropped: it may hold others' data. */
  async upsert(collection: Collection, points: (Point & { vector: number[] })[]): Promise<void> {
    const size = points[0]?.vector.length;
    if (size === undefined) {
      return;
    }
    const stored = await this.dimensions(collection);
    if (stored === undefined) {
      const vectors = { size, distance: "Cosine" as const };
      await this.#client.createCollection(collection.name, { vectors }).catch(allow(409));
      await this.#index(collection);
    } else if (stored !== size) {
      const fault = `has vectors of ${stored} dimensions in ${collection.name}, not ${size}`;
      throw new ServiceFailure("Qdrant", fault);
    }
    await this.#client.upsert(collection.name, { wait: true, points }).catch(allow());
  }

  async remove({ name }: Collection, points: string[]): Promise<void> {
    if (points.length > 0) {
      await this.#client.delete(name, { wait: true, points }).catch(allow(404));
    }
  }

  async nearest(
    collection: Collection,
    { vector, threshold, limit }: VectorQuery,
    filter: Filter,
  ): Promise<(Point & { score: number })[]> {
    const must = Object.entries(filter).flatMap(([key, any]) =>
      any ? { key, match: { any } } : [],
    );
    const query = { query: vector, score_threshold: threshold, limit, with_payload: true };
    const ask = (): ReturnType<QdrantClient["query"]> =>
      this.#client.query(collection.name, { ...query, filter: { must } });
    const reply = await ask()
      .catch(async (error: unknown) => {
        if (statusOf(error) !== 400) {
          throw error;
        }
        const stored = await this.dimensions(collection);
        if (stored !== undefined && stored !== vector.length) {
          throw new DimensionMismatch(vector.length, stored);
        }
        // A collection that something else made may lack the indexes.
        await this.#index(collection);
        return ask();
      })
      .catch(allow(404));
    return (reply?.points ?? []).map((point) => ({ ...toPoint(point), score: point.score }));
  }

  /** A page of points, and the cursor of the next page. */
  async scroll(
    { name }: Collection,
    cursor: string | undefined,
    limit: number,
  ): Promise<{ points: Point[]; next: string | null }> {
    const offset = cursor && /^\d+$/.test(cursor) ? wholeNumber(cursor) : cursor;
    const page = await this.#client.scroll(name, { offset, limit }).catch(allow(404));
    return {
      points: page?.points.map(toPoint) ?? [],
      next: page?.next_page_offset?.toString() ?? null,
    };
  }

  async #index({ name, indexes }: Collection): Promise<void> {
    for (const [field_name, field_schema] of Object.entries(indexes)) {
      const index = { field_name, field_schema, wait: true };
      await this.#client.createPayloadIndex(name, index).catch(allow());
    }
  }
}

/** Ids run to 2^64. The client reads and writes those as BigInt, though its types say otherwise. */
function wholeNumber(digits: string): number {
  return BigInt(digits) as unknown as number;
}

function toPoint(point: { id: string | number; payload?: Point["payload"] | null }): Point {
  return { id: String(point.id), payload: point.payload ?? {} };
}

function statusOf(error: unknown): number | undefined {
  return Refusal.safeParse(error).data?.status;
}

/** Lets one status pass, and turns any other failure of the client into one of ours. */
function allow(harmless?: number): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof ServiceFailure || error instanceof DimensionMismatch) {
      throw error;
    }
    if (harmless === undefined || statusOf(error) !== harmless) {
      throw unanswered("Qdrant", statusOf(error));
    }
  };
}

/** A UUID of our own pattern, since a collection's integer ids may already be taken. */
const PREFIX = "c4ee1c00-0000-8000-8000-";

export function pointIdOf(rowId: number): string {
  return PREFIX + rowId.toString(16).padStart(12, "0");
}

/** Undefined for a point that something else wrote. */
export function rowIdOf(pointId: string): number | undefined {
  return pointId.startsWith(PREFIX) ? Number.parseInt(pointId.slice(PREFIX.length), 16) : undefined;
}
