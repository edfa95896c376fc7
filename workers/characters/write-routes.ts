import { and, count, eq, exists, inArray, notExists } from "drizzle-orm";
import { characters } from "../../schema/tables/characters.ts";
import { toys } from "../../schema/tables/toys.ts";
import { notifyHost } from "../events/notify-host.ts";
import { ApiError, found } from "../http/api-error.ts";
import { Created, IdList } from "../http/paging.ts";
import { deletion, type Route, route } from "../http/route.ts";
import type { Database } from "../platform/database.ts";
import { isConstraintFailure } from "../platform/database-faults.ts";
import type { Edge } from "../platform/edge.ts";
import { CHARACTERS_PATH, CharacterChange, NewCharacter, requireSoundTemplates } from "./fields.ts";

const MAX_TOYS_NAMED = 20;

const idOnly = { id: characters.id };
const isTheDefault = eq(characters.isDefault, true);

function explainConflict(error: unknown): never {
  throw isConstraintFailure(error) ? new ApiError(409, "name: another character has it") : error;
}

function announceChanges(edge: Edge, changed: { id: number }[]): void {
  for (const characterId of new Set(changed.map(({ id }) => id))) {
    notifyHost(edge, { type: "character.changed", characterId });
  }
}

const create = route(
  {
    method: "POST",
    path: CHARACTERS_PATH,
    summary: "Add a character. The first becomes the default",
    access: "admin",
    body: NewCharacter,
    reply: Created,
  },
  async ({ body, edge }) => {
    requireSoundTemplates(body);
    const { database } = edge;
    const insert = database
      .insert(characters)
      .values({
        ...body,
        isDefault: notExists(database.select(idOnly).from(characters).where(isTheDefault)),
      })
      .returning(idOnly);
    if (!body.isDefault) {
      const [created] = await insert.catch(explainConflict);
      return found(created, "Character");
    }
    const stepDown = database.update(characters).set({ isDefault: false }).where(isTheDefault);
    const [former, [created]] = await database
      .batch([stepDown.returning(idOnly), insert])
      .catch(explainConflict);
    announceChanges(edge, former);
    return found(created, "Character");
  },
);

const change = route(
  {
    method: "PUT",
    path: CHARACTERS_PATH,
    summary: "Change a character; omitted fields stay",
    access: "admin",
    body: CharacterChange,
  },
  async ({ body: { id, isDefault, ...fields }, edge }) => {
    requireSoundTemplates(fields);
    const { database } = edge;
    const isThis = eq(characters.id, id);
    if (isDefault === false && (await database.$count(characters, and(isThis, isTheDefault)))) {
      throw new ApiError(409, "isDefault: make another character the default instead");
    }
    const update = database
      .update(characters)
      .set({ ...fields, isDefault: isDefault || undefined, updatedAt: Date.now() })
      .where(isThis)
      .returning(idOnly);
    const stepDown = database
      .update(characters)
      .set({ isDefault: false })
      .where(and(isTheDefault, exists(database.select(idOnly).from(characters).where(isThis))))
      .returning(idOnly);
    const results = await database
      .batch(isDefault ? [stepDown, update] : [update])
      .catch(explainConflict);
    const changed = results.flat();
    found(changed[0], "Character");
    announceChanges(edge, changed);
    return null;
  },
);

async function requireUnused(database: Database, ids: number[]): Promise<void> {
  const chosen = await database
    .select({
      id: characters.id,
      name: characters.name,
      isDefault: characters.isDefault,
      toyCount: count(toys.mac),
    })
    .from(characters)
    .leftJoin(toys, eq(toys.characterId, characters.id))
    .where(inArray(characters.id, ids))
    .groupBy(characters.id);
  const used = chosen.find(({ isDefault, toyCount }) => isDefault || toyCount > 0);
  if (used === undefined) {
    return;
  }
  const users = await database
    .select({ mac: toys.mac })
    .from(toys)
    .where(eq(toys.characterId, used.id))
    .orderBy(toys.mac)
    .limit(MAX_TOYS_NAMED);
  const macs = users.map(({ mac }) => mac);
  const others = used.toyCount > 1 ? ` and ${used.toyCount - 1} more` : "";
  const message = used.isDefault
    ? `${used.name} is the default character. Make another the default first`
    : `${used.name} is used by toy ${macs[0]}${others}. Choose another character there first`;
  throw new ApiError(409, message, { data: { ...used, toys: macs } });
}

async function deleteCharacters(edge: Edge, ids: number[]): Promise<null> {
  await requireUnused(edge.database, ids);
  // One may have become the default since the check; a foreign key guards against a new toy.
  const deleted = await edge.database
    .delete(characters)
    .where(and(inArray(characters.id, ids), eq(characters.isDefault, false)))
    .returning({ id: characters.id });
  found(deleted[0], "Character");
  announceChanges(edge, deleted);
  return null;
}

const deletes = deletion(
  {
    path: CHARACTERS_PATH,
    summary: "Delete characters, or none if one is in use",
    access: "admin",
    body: IdList,
  },
  ({ body, edge }) => deleteCharacters(edge, body),
);

export const writeRoutes: Route[] = [create, change, ...deletes];
