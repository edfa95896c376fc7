import * as z from "zod";

/** What a character may know about the child. */
export const ChildProfile = z.object({
  id: z.int(),
  name: z.string(),
  dateOfBirth: z.string().nullable(),
  age: z.int().nullable(),
  gender: z.string().nullable(),
  interests: z.array(z.string()),
  primaryLanguage: z.string().nullable(),
  additionalNotes: z.string().nullable(),
});
export type ChildProfile = z.infer<typeof ChildProfile>;
