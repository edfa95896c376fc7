import type { Choices } from "../../schema/calls/conversation-config.ts";
import { characters } from "../../schema/tables/characters.ts";
import type { ToyMode } from "../../schema/values/toy.ts";
import type { Edge } from "../platform/edge.ts";

const MAX_CANDIDATES = 200;

/** A character that a toy can be switched to. */
export interface Candidate {
  id: number;
  name: string;
  aliases: string[];
  mode: ToyMode;
  isDefault: boolean;
}

/** Oldest first, which is the order of the toy's button. */
export function readCandidates({ database }: Edge): Promise<Candidate[]> {
  const { id, name, aliases, mode, isDefault } = characters;
  const rows = database.select({ id, name, aliases, mode, isDefault }).from(characters);
  return rows.orderBy(id).limit(MAX_CANDIDATES);
}

export async function readChoices(edge: Edge): Promise<Choices> {
  return { characters: (await readCandidates(edge)).map(({ name }) => name) };
}
