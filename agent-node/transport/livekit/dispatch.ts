import { DispatchMetadata, MAIN_AGENT, readRoomName } from "../../../schema/calls/rooms.ts";
import { MAX_SPOKEN_NAME, switchCall, type Wish } from "../../../schema/calls/switch.ts";
import { toyIdentityCall } from "../../../schema/calls/toy-identity.ts";
import { describeFault } from "../../../schema/values/fields.ts";
import type { Mac } from "../../../schema/values/mac.ts";
import type { ToyMode } from "../../../schema/values/toy.ts";
import type { ToyIdentity } from "../../../schema/values/toy-credentials.ts";
import type { EdgeClient } from "../../edge/client.ts";
import { parseJson } from "../../platform/json.ts";

/** Each agent name, and the character that it stands for. */
export const AGENTS = new Map([
  [MAIN_AGENT, undefined],
  ["math-tutor-agent", "Math Tutor"],
  ["riddle-solver-agent", "Riddle Solver"],
  ["word-ladder-agent", "Word Ladder"],
]);

/** What a LiveKit job asks for: which toy to serve, in which room, and as whom. */
export interface Dispatch {
  room: string;
  mac: Mac;
  generation: number | undefined;
  mode: ToyMode | undefined;
  /** The characters asked for. The first that the edge knows is taken. */
  characters: string[];
  relay: boolean;
}

/** What a job asks for, or what is wrong with it. */
export function readDispatch(agentName: string, room: string, json: string): Dispatch | string {
  const named = readRoomName(room);
  const metadata = DispatchMetadata.safeParse(json ? parseJson(json) : {});
  if (!metadata.success) {
    return `Bad metadata: ${describeFault(metadata.error)}`;
  }
  const { device_mac, character, generation, relay } = metadata.data;
  const mac = named?.mac ?? device_mac;
  if (!mac) {
    return "Neither the room's name nor device_mac names a toy";
  }
  if (device_mac && device_mac !== mac) {
    return "The room's name and device_mac name different toys";
  }
  const characters = [character?.slice(0, MAX_SPOKEN_NAME), AGENTS.get(agentName)].flatMap(
    (name) => name || [],
  );
  return { room, mac, generation, mode: named?.mode, characters, relay: relay !== undefined };
}

/**
 * Gives the toy the character and mode asked for, as its buttons would. Nothing else is taken from
 * a dispatch: the conversation gets its config from the edge, which refuses a revoked toy.
 */
export async function admit(dispatch: Dispatch, edge: EdgeClient): Promise<ToyIdentity> {
  const { mac, generation, characters, mode, relay } = dispatch;
  if (relay && generation !== undefined) {
    // Our bridge has checked the toy's credentials, so its toys talk while the edge is down.
    return { mac, generation };
  }
  const toy = await edge.call(toyIdentityCall, { mac });
  if (generation !== undefined) {
    // Checked here, or a void token would end the toy's conversation before it was refused.
    if (generation < toy.generation) {
      throw new Error("The room's token is from before the toy was revoked or unclaimed");
    }
    return toy;
  }
  const grant = async (wish: Wish): Promise<boolean> =>
    (await edge.call(switchCall, { ...toy, wish })).understood;
  let chosen = false;
  for (const name of characters) {
    chosen ||= await grant({ type: "change-character", name });
  }
  // A character brings its own mode, and a gateway calls any room without a player a conversation.
  if (mode && !(chosen && mode === "conversation")) {
    await grant({ type: "change-mode", mode });
  }
  return toy;
}
