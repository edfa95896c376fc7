import * as z from "zod";
import { PlayTime } from "../calls/config/limits.ts";
import { text } from "../values/fields.ts";
import { MAX_TRANSCRIPT_LINE } from "./conversation.ts";
import type { EventKind } from "./event.ts";

/** The signs in a child's words come gravest first. */
export const FlagKind = z.enum([
  "self-harm",
  "abuse",
  "emergency",
  "stranger",
  "secret",
  "alone",
  "distress",
  "unfit-reply",
]);
export type FlagKind = z.infer<typeof FlagKind>;

export const conversationFlagged = {
  type: "conversation.flagged",
  data: z.object({
    conversationId: z.uuid(),
    kind: FlagKind,
    childText: text(MAX_TRANSCRIPT_LINE).nullable(),
    toyText: text(MAX_TRANSCRIPT_LINE).nullable(),
  }),
} satisfies EventKind;

/** A total and not a step, so one that is lost, late or repeated does no harm. */
export const playTimeCounted = { type: "toy.play-time", data: PlayTime } satisfies EventKind;
