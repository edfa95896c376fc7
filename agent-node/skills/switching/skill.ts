import type { Skill, SkillSource, Stage } from "../../conversation/skill.ts";
import type { Tool } from "../../conversation/tool.ts";
import { Switcher } from "./switcher.ts";
import { switchTool } from "./tool.ts";

function createSkill(stage: Stage): Skill {
  const switcher = new Switcher(stage);
  return {
    tools(): Tool[] {
      const { character, choices } = stage.config();
      const offered = character.tools.includes("switching") && choices.characters.length > 1;
      return offered ? [switchTool(switcher, choices.characters)] : [];
    },
    receive(event): boolean {
      const isButton = event.type === "change-character" || event.type === "change-mode";
      if (isButton) {
        void switcher.press(event);
      }
      return isButton;
    },
    follow: (event) => switcher.follow(event),
    reconfigured: () => switcher.reconfigured(),
  };
}

export function switchingSkill(): SkillSource {
  return { create: createSkill };
}
