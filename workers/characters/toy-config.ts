import { and, eq, isNotNull, sql } from "drizzle-orm";
import { characters } from "../../schema/tables/characters.ts";
import { children } from "../../schema/tables/children.ts";
import { toys } from "../../schema/tables/toys.ts";
import { Character } from "../../schema/values/character.ts";
import type { ChildProfile } from "../../schema/values/child.ts";
import type { Mac } from "../../schema/values/mac.ts";
import type { ToyMode } from "../../schema/values/toy.ts";
import { ApiError } from "../http/api-error.ts";
import type { Edge } from "../platform/edge.ts";
import { profileOf } from "./child-profile.ts";

/** A toy's standing and settings, with its character and its child. */
export interface ToyConfig {
  mac: Mac;
  active: boolean;
  generation: number;
  mode: ToyMode;
  timeZone: string;
  /** Null only while there is no character at all. */
  character: Character | null;
  child: ChildProfile | null;
}

const defaultCharacterId = sql`(select id from characters where is_default)`;

/** One query. Anyone can boot an unclaimed toy's MAC, so such a toy is given no child. */
export async function readToyConfig(edge: Edge, mac: Mac): Promise<ToyConfig | undefined> {
  const { active, generation, mode, timeZone: ownZone } = toys;
  const [row] = await edge.database
    .select({ toy: { active, generation, mode, ownZone }, character: characters, child: children })
    .from(toys)
    .leftJoin(
      characters,
      eq(characters.id, sql`coalesce(${toys.characterId}, ${defaultCharacterId})`),
    )
    .leftJoin(children, and(eq(children.id, toys.childId), isNotNull(toys.claimedAt)))
    .where(eq(toys.mac, mac));
  if (row === undefined) {
    return undefined;
  }
  const timeZone = row.toy.ownZone ?? edge.settings.TIME_ZONE;
  return {
    ...row.toy,
    mac,
    timeZone,
    character: row.character && Character.parse(row.character),
    child: row.child && profileOf(row.child, timeZone),
  };
}

export function characterOf(config: ToyConfig): Character {
  if (config.character === null) {
    throw new ApiError(404, "There is no character yet. Add one with POST /toy/admin/character");
  }
  return config.character;
}
