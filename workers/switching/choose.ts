import type { Wish } from "../../schema/calls/switch.ts";
import { ToyMode } from "../../schema/values/toy.ts";
import type { Candidate } from "../characters/choices.ts";
import { matchName } from "./match-name.ts";

interface Present {
  character: { id: number; mode: ToyMode };
  mode: ToyMode;
}

/** Without a character, the toy keeps the one that it has. */
interface Choice {
  character: Candidate | undefined;
  mode: ToyMode;
}

/** What a wish comes to, or undefined for a name that fits no one character. */
export function choose(wish: Wish, present: Present, candidates: Candidate[]): Choice | undefined {
  if (wish.type === "change-mode") {
    const mode = wish.mode ?? nextMode(present.mode);
    return { character: standInFor(present.character.mode, mode, candidates), mode };
  }
  const character =
    wish.name === undefined
      ? (candidates.find(({ id }) => id > present.character.id) ?? candidates[0])
      : matchName(wish.name, candidates);
  return character && { character, mode: character.mode };
}

function nextMode(mode: ToyMode): ToyMode {
  return ToyMode.options[ToyMode.options.indexOf(mode) + 1] ?? "conversation";
}

/** A character made for music or stories leaves with its mode. Any other stays through them all. */
function standInFor(own: ToyMode, wanted: ToyMode, candidates: Candidate[]): Candidate | undefined {
  if (own === "conversation" || own === wanted) {
    return undefined;
  }
  const suited = candidates.filter(({ mode }) => mode === wanted);
  return suited.find(({ isDefault }) => isDefault) ?? suited[0];
}
