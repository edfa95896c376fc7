import * as z from "zod";
import { Id, text } from "../values/fields.ts";
import type { EventKind } from "./event.ts";

export const MAX_TRANSCRIPT_LINE = 8000;

const conversationId = z.uuid();
const count = z.int().nonnegative();

export const conversationStarted = {
  type: "conversation.started",
  data: z.object({ conversationId, childId: Id.nullable(), character: text(100) }),
} satisfies EventKind;

export const lineSpoken = {
  type: "conversation.line",
  data: z.object({
    conversationId,
    /** Position in the transcript, from 1. */
    position: Id,
    speaker: z.enum(["child", "toy"]),
    text: text(MAX_TRANSCRIPT_LINE),
    interrupted: z.boolean(),
    /** On the toy's lines: from the end of the child's turn to the first audio of the reply. */
    firstAudioMs: count.nullable(),
  }),
} satisfies EventKind;

export const conversationEnded = {
  type: "conversation.ended",
  data: z.object({
    conversationId,
    reason: text(64),
    inputTokens: count,
    outputTokens: count,
    totalTokens: count,
    /** The median over the conversation's replies. */
    firstAudioMs: count.nullable(),
    modelFailures: count,
  }),
} satisfies EventKind;
