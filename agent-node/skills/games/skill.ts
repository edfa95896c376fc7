import type { Skill, SkillContext, SkillSource } from "../../conversation/skill.ts";
import { GameSession } from "./game-session.ts";
import { Dictionary } from "./ladder/dictionary.ts";

export function gamesSkill(): SkillSource {
  const dictionary = new Dictionary();
  return { create: (context) => createSkill(context, dictionary) };
}

function createSkill(context: SkillContext, dictionary: Dictionary): Skill {
  let current: { players: string; play: GameSession } | undefined;

  /** Looked up at each use: the model may be given a new prompt before `reconfigured` is called. */
  function play(): GameSession {
    const { child, character } = context.config();
    const players = JSON.stringify([child?.id, character.id, character.tools]);
    if (players !== current?.players) {
      current?.play.reminders.rest();
      current = { players, play: new GameSession(context, dictionary) };
    }
    return current.play;
  }

  return {
    tools: () => play().tools,
    facts: () => play().facts,
    amend: (prompt) => [prompt, ...play().briefings].join("\n\n"),
    opening: () => play().opening,
    follow: (event) => play().follow(event),
    reconfigured: () => void play(),
    receive(event) {
      if (event.type === "card" || event.type === "playback") {
        play().reminders.rest();
      }
      return false;
    },
  };
}
