import type { ConversationConfig } from "../../schema/calls/conversation-config.ts";
import type { ToyIdentity } from "../../schema/values/toy-credentials.ts";
import { readBookmarks } from "../bookmarks/config.ts";
import { readGameHistory } from "../games/config.ts";
import { ApiError } from "../http/api-error.ts";
import { readLimits } from "../limits/config.ts";
import { readMemories } from "../memory/config.ts";
import type { Edge } from "../platform/edge.ts";
import { BatchingEdge } from "./batching-edge.ts";
import { readChoices } from "./choices.ts";
import { characterOf, readToyConfig, type ToyConfig } from "./toy-config.ts";

export async function admitToy(edge: Edge, { mac, generation }: ToyIdentity): Promise<ToyConfig> {
  const config = await readToyConfig(edge, mac);
  if (!config?.active || generation < config.generation) {
    throw new ApiError(403, `Toy ${mac} is unknown, inactive or revoked`);
  }
  return config;
}

export async function readConversationConfig(
  edge: Edge,
  config: ToyConfig,
): Promise<ConversationConfig> {
  const { timeZone, mode, child } = config;
  const character = characterOf(config);
  const together = new BatchingEdge(edge);
  const [choices, limits, memories, games, bookmarks] = await Promise.all([
    readChoices(together),
    readLimits(together, config),
    readMemories(together, child),
    readGameHistory(together, config),
    readBookmarks(together, config.mac),
  ]);
  return { timeZone, mode, character, child, choices, limits, memories, games, places: bookmarks };
}
