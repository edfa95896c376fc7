import * as z from "zod";
import { Id } from "../../schema/values/fields.ts";
import { ToyMode } from "../../schema/values/toy.ts";
import { readCandidates } from "../characters/choices.ts";
import { route } from "../http/route.ts";

/** A character as a parent sees it, without its prompt. */
const CharacterChoice = z.object({
  id: Id,
  name: z.string(),
  mode: ToyMode,
  isDefault: z.boolean(),
});
export type CharacterChoice = z.infer<typeof CharacterChoice>;

export const characterChoicesRoute = route(
  {
    method: "GET",
    path: "/toy/character/list",
    summary: "The characters that a family can choose from, without their prompts",
    access: "user",
    reply: z.array(CharacterChoice),
  },
  async ({ edge }) => z.array(CharacterChoice).parse(await readCandidates(edge)),
);
