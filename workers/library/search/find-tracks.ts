import * as z from "zod";
import type { Shelf } from "../../../schema/calls/library.ts";
import type { Edge } from "../../platform/edge.ts";
import { logFailure } from "../../platform/log.ts";
import { type Match, mergeMatches } from "./match.ts";
import { searchText } from "./text/text-search.ts";
import { tellingWords } from "./text/words.ts";
import { openEmbedder, openTrackIndex, SEARCH_TIMEOUT_MS } from "./vectors/vendors.ts";

const SEMANTIC = { threshold: 0.5, limit: 10 };

export const SearchMode = z.enum(["merged", "text", "semantic"]);
export const SemanticOutcome = z.enum(["used", "off", "failed"]);

interface Findings {
  matches: Match[];
  semantic: z.infer<typeof SemanticOutcome>;
}

const UNASKED: Findings = { matches: [], semantic: "off" };

/** Best first. When a service fails, what the text search found is the answer. */
export async function findTracks(
  edge: Edge,
  words: string,
  shelf: Partial<Shelf>,
  mode: z.infer<typeof SearchMode> = "merged",
): Promise<Findings> {
  const [bySound, byMeaning] = await Promise.all([
    mode === "semantic" ? [] : searchText(edge.database, words, shelf),
    mode === "text" ? UNASKED : searchMeaning(edge, words, shelf).catch(withoutMeaning),
  ]);
  return { matches: mergeMatches(bySound, byMeaning.matches), semantic: byMeaning.semantic };
}

async function searchMeaning(edge: Edge, words: string, shelf: Partial<Shelf>): Promise<Findings> {
  const embedder = await openEmbedder(edge, SEARCH_TIMEOUT_MS);
  // "Play me a song" is close to every title with "song" in it, and means none of them.
  const subject = tellingWords(words).join(" ");
  const [vector] = (subject && (await embedder?.embed([subject]))) || [];
  if (!vector) {
    return UNASKED;
  }
  const index = await openTrackIndex(edge, SEARCH_TIMEOUT_MS);
  return { matches: await index.nearest({ ...SEMANTIC, vector }, shelf), semantic: "used" };
}

function withoutMeaning(error: unknown): Findings {
  logFailure("Semantic search failed", error);
  return { matches: [], semantic: "failed" };
}
