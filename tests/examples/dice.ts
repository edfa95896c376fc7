import * as z from "zod";
import { phrased } from "../../agent-node/conversation/phrasing.ts";
import type { SkillSource } from "../../agent-node/conversation/skill.ts";
import type { Tool } from "../../agent-node/conversation/tool.ts";

const roll: Tool = {
  name: "roll_dice",
  description: "Rolls a six-sided die.",
  parameters: z.object({}),
  blocking: true,
  recognise: phrased("(?:roll|throw) (?:a|the) (?:die|dice)"),
  run() {
    const number = 1 + Math.floor(Math.random() * 6);
    return { number, say: `You rolled a ${number}!` };
  },
};

export function diceSkill(): SkillSource {
  return { create: () => ({ tools: () => [roll] }) };
}
