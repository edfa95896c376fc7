import type { Choices } from "../../schema/calls/config/choices.ts";
import { characters } from "../../schema/tables/characters.ts";
import type { Edge } from "../platform/edge.ts";
import type { Candidate } from "./choose.ts";

const MAX_CANDIDATES = 200;

/** Oldest first, which is the order of the toy's button. */
export function readCandidates({ database }: Edge): Promise<Candidate[]> {
  const { id, name, aliases, mode, isDefault } = characters;
  const rows = database.select({ id, name, aliases, mode, isDefault }).from(characters);
  return rows.orderBy(id).limit(MAX_CANDIDATES);
}

export async function readChoices(edge: Edge): Promise<Choices> {
  return { characters: (await readCandidates(edge)).map(({ name }) => name) };
}
