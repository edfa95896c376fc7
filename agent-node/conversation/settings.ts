import * as z from "zod";
import { wholeNumber } from "../../schema/values/settings.ts";

export const ConversationSettings = z.object({
  CONVERSATION_IDLE_SECONDS: wholeNumber(1, 3600).default(120),
  CONVERSATION_MAX_MINUTES: wholeNumber(1, 1440).default(60),
  MODEL_CONNECTIONS_PER_MINUTE: wholeNumber(1, 10_000).default(10),
});
export type ConversationSettings = z.infer<typeof ConversationSettings>;
