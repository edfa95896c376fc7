import type { SkillSource } from "../conversation/skill.ts";
import { safetySkill } from "../safety/skill.ts";
import type { Services } from "../services.ts";
import type { HostSettings } from "../settings.ts";
import { controlsSkill } from "./controls/skill.ts";
import { gamesSkill } from "./games/skill.ts";
import { memorySkill } from "./memory/skill.ts";
import { cardSkill } from "./playback/card-skill.ts";
import { playbackSkill } from "./playback/skill.ts";
import { switchingSkill } from "./switching/skill.ts";

/** Earlier skills see an event first and have the last word on the prompt, so safety leads. */
export function createSkills(settings: HostSettings, services: Services): SkillSource[] {
  const skills = [
    safetySkill,
    switchingSkill,
    controlsSkill,
    memorySkill,
    gamesSkill,
    playbackSkill,
    cardSkill,
  ];
  return skills.map((skill) => skill(settings, services));
}
