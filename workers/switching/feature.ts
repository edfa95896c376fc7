import { eq, sql } from "drizzle-orm";
import { switchCall } from "../../schema/calls/switch.ts";
import { toys } from "../../schema/tables/toys.ts";
import { readCandidates } from "../characters/choices.ts";
import { admitToy, readConversationConfig } from "../characters/conversation-config.ts";
import { characterOf } from "../characters/toy-config.ts";
import type { Feature } from "../http/feature.ts";
import { answer } from "../http/route.ts";
import { choose } from "./choose.ts";

/** No notice follows: the host that asked has the reply, and picks the moment to act on it. */
const switchRoute = answer(switchCall, async ({ wish, ...identity }, edge) => {
  const [toy, candidates] = await Promise.all([admitToy(edge, identity), readCandidates(edge)]);
  const choice = choose(wish, { character: characterOf(toy), mode: toy.mode }, candidates);
  if (!choice) {
    return { understood: false, config: await readConversationConfig(edge, toy) };
  }
  const { character, mode } = choice;
  // Null, and so the default, for the default itself and for one that has just been deleted.
  const characterId =
    character && sql`(select id from characters where id = ${character.id} and not is_default)`;
  await edge.database.update(toys).set({ characterId, mode }).where(eq(toys.mac, toy.mac));
  const switched = await admitToy(edge, identity);
  return { understood: true, config: await readConversationConfig(edge, switched) };
});

export const switchingFeature: Feature = { name: "Switching", routes: [switchRoute] };
