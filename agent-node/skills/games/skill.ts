import type { Skill, SkillSource, Stage } from "../../conversation/skill.ts";
import { Dictionary } from "./ladder/dictionary.ts";
import { Play } from "./play.ts";

export function gamesSkill(): SkillSource {
  const dictionary = new Dictionary();
  return { create: (stage) => createSkill(stage, dictionary) };
}

function createSkill(stage: Stage, dictionary: Dictionary): Skill {
  let current: { players: string; play: Play } | undefined;

  /** Looked up at each use: the model may be given a new prompt before `reconfigured` is called. */
  function play(): Play {
    const { child, character } = stage.config();
    const players = JSON.stringify([child?.id, character.id, character.tools]);
    if (players !== current?.players) {
      current?.play.reminders.rest();
      current = { players, play: new Play(stage, dictionary) };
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
