import type { Edge } from "../platform/edge.ts";
import { Mem0Client } from "./mem0/client.ts";
import { Mem0 } from "./mem0/mem0.ts";
import type { Memory } from "./memories.ts";
import { matchWords } from "./word-match.ts";

/** Where memories are searched. libSQL stays the record, and a vendor holds a copy of it. */
export interface MemoryService {
  /** Those of a child's memories that bear on the query, best first. */
  search(childId: number, memories: Memory[], query: string): Promise<Memory[]>;
  /** Makes the copy match the record, for these children or else for all who are behind. */
  catchUp(childIds?: number[]): Promise<void>;
}

const LIBSQL: MemoryService = {
  search: async (_childId, memories, query) => matchWords(memories, query),
  catchUp: () => Promise.resolve(),
};

export function memoryService(edge: Edge): MemoryService {
  const { MEM0_API_KEY: key, MEM0_BASE_URL: baseUrl } = edge.settings;
  return key ? new Mem0(new Mem0Client(baseUrl, key), edge) : LIBSQL;
}

/** Passes a change on once the reply has gone. The chore does whatever this leaves undone. */
export function syncMemories(edge: Edge, children: { id: number }[]): void {
  const childIds = children.map(({ id }) => id);
  edge.defer("pass on a change of memories", memoryService(edge).catchUp(childIds));
}
