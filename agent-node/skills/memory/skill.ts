import type { SkillSource } from "../../conversation/skill.ts";
import type { Services } from "../../services.ts";
import type { HostSettings } from "../../settings.ts";
import { Learner } from "./learner.ts";
import { Memory } from "./memory.ts";

export function memorySkill(_settings: HostSettings, services: Services): SkillSource {
  const { textModel } = services.voice;
  if (!textModel) {
    return { create: () => ({}) };
  }
  const learner = new Learner(textModel, services);
  return { create: (stage) => new Memory(stage, learner), close: () => learner.close() };
}
