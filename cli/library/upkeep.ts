import { setTimeout as sleep } from "node:timers/promises";
import type * as z from "zod";
import {
  ImportStep,
  IndexStatus,
  LIBRARY_PATH,
  SEARCH_INDEX_PATH,
  Step,
  TrackKind,
} from "../../schema/values/library.ts";
import type { AdminClient } from "../admin-client.ts";

const PAUSE_MS = 1000;

export async function reindex(edge: AdminClient): Promise<void> {
  await Array.fromAsync(steps(edge, `${SEARCH_INDEX_PATH}/rebuild`, Step));
  console.log("Rebuilt the text index");
  await catchUp(edge);
}

export async function importQdrant(edge: AdminClient): Promise<void> {
  let added = 0;
  let refused = 0;
  for (const kind of TrackKind.options) {
    for await (const step of steps(edge, `${LIBRARY_PATH}/import-qdrant`, ImportStep, { kind })) {
      added += step.added;
      refused += step.refused.length;
      for (const { id, cause } of step.refused) {
        console.error(`Not added: ${kind} point ${id}: ${cause}`);
      }
    }
  }
  console.log(`${added} added, ${refused} refused`);
  process.exitCode = refused > 0 ? 1 : 0;
}

async function* steps<Reply extends z.infer<typeof Step>>(
  edge: AdminClient,
  path: string,
  reply: z.ZodType<Reply>,
  fields: object = {},
): AsyncGenerator<Reply> {
  let cursor: string | undefined;
  do {
    const step = await edge.call("POST", path, reply, { ...fields, cursor });
    yield step;
    cursor = step.next ?? undefined;
  } while (cursor);
}

async function catchUp(edge: AdminClient): Promise<void> {
  let status = await edge.call("GET", SEARCH_INDEX_PATH, IndexStatus);
  while (status.pending > 0) {
    const before = status.pending;
    status = await edge.call("POST", `${SEARCH_INDEX_PATH}/catch-up`, IndexStatus);
    if (status.pending < before) {
      console.log(`${status.pending} vectors to go`);
    } else {
      // Another worker holds the rest.
      await sleep(PAUSE_MS);
    }
  }
  console.log(
    status.embeddings
      ? `The vectors in ${status.vectorIndex} are up to date`
      : "Search is by text alone: neither HF_TOKEN nor HF_ENDPOINT_URL is set",
  );
}
