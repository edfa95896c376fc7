import * as z from "zod";
import { CardAnswer } from "../../schema/values/card-answer.ts";
import { VoiceState } from "../../schema/values/voice-status.ts";

/** What the browser toy shows a visitor who has not signed in. */
export const ToyDemo = z.object({
  cards: z.array(CardAnswer.pick({ rfidUid: true, title: true, contentType: true })),
  /** Whether the host has a voice that is ready. Null when the host does not answer. */
  conversation: z.boolean().nullable(),
  /** Only the state: the models and the cause of a failure are for admins. Null likewise. */
  voice: VoiceState.nullable(),
});
export type ToyDemo = z.infer<typeof ToyDemo>;
