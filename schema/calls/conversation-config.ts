import * as z from "zod";
import { Character } from "../values/character.ts";
import { ChildProfile } from "../values/child.ts";
import { ToyMode } from "../values/toy.ts";
import { ToyIdentity } from "../values/toy-credentials.ts";
import type { Call } from "./call.ts";
import { Bookmarks } from "./config/bookmarks.ts";
import { GameHistory } from "./config/game-history.ts";
import { Limits } from "./config/limits.ts";
import { Memories } from "./config/memories.ts";

/** What a child may switch the toy to. */
export const Choices = z
  .object({
    /** The names of the characters that a child may switch to. */
    characters: z.array(z.string()).default([]),
  })
  .prefault({});
export type Choices = z.infer<typeof Choices>;

/** All that the host needs from the edge to hold one toy's conversation. */
export const ConversationConfig = z.object({
  timeZone: z.string(),
  mode: ToyMode,
  character: Character,
  child: ChildProfile.nullable(),
  choices: Choices,
  limits: Limits,
  memories: Memories,
  games: GameHistory,
  places: Bookmarks,
});
export type ConversationConfig = z.infer<typeof ConversationConfig>;

export const conversationConfigCall = {
  action: "conversation-config",
  summary: "All that a conversation needs; 403 for an unknown, inactive or revoked toy",
  request: ToyIdentity,
  reply: ConversationConfig,
} satisfies Call;
