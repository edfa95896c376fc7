import * as z from "zod";

/** Any JSON message between a toy and the host. */
export const Message = z.looseObject({ type: z.string() });
export type Message = z.infer<typeof Message>;

/** How the child's turn ends, and whether the toy listens while it speaks. */
export const ListeningMode = z.enum(["auto", "manual", "realtime"]);
export type ListeningMode = z.infer<typeof ListeningMode>;

/** The longest turn that a host takes as text. */
export const MAX_TYPED_CHARACTERS = 500;

/** A whole turn as text. It goes where a wake word does, so it needs no message of its own. */
export function typedTurn(text: string): Message {
  return { type: "listen", state: "detect", text };
}

/** Whether the server says that it is working on an answer. */
export function isThinking({ type, state }: Message): boolean {
  return type === "llm" && state === "think";
}

/** The firmware shows an alert only when all three strings are there. */
export const Alert = z.object({
  type: z.literal("alert"),
  status: z.string(),
  message: z.string(),
  emotion: z.string(),
});

/** The firmware skips a key that is null, absent or of the wrong type. */
export function skippable<Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> {
  return schema.optional().catch(undefined);
}

/** Undefined when the text is not JSON of that shape. */
export function readJson<Value>(schema: z.ZodType<Value>, text: string): Value | undefined {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
