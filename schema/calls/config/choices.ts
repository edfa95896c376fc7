import * as z from "zod";

export const Choices = z
  .object({
    /** The names of the characters that a child may switch to. */
    characters: z.array(z.string()).default([]),
  })
  .prefault({});
export type Choices = z.infer<typeof Choices>;
