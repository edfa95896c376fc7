import * as z from "zod";
import type { Skill, SkillContext, SkillSource } from "../../agent-node/conversation/skill.ts";
import type { Tool } from "../../agent-node/conversation/tool.ts";
import { spokenNumbers } from "../../agent-node/skills/games/numbers/spoken-numbers.ts";

const Guess = z.object({ guess: z.number() });

function game(context: SkillContext): Skill {
  const secret = 1 + Math.floor(Math.random() * 10);
  const isOn = (): boolean => context.config().character.name === "Number Guesser";
  const check: Tool<typeof Guess> = {
    name: "check_guess",
    description: "Judges the child's guess at the secret number, which is from 1 to 10.",
    parameters: Guess,
    blocking: true,
    recognise: (words) => spokenNumbers(words).map((guess) => ({ guess }))[0],
    run({ guess }) {
      const message = guess === secret ? "You got it!" : guess < secret ? "Higher!" : "Lower!";
      return { message, say: message };
    },
  };
  return {
    tools: () => (isOn() ? [check] : []),
    opening: () => (isOn() ? "Guess my number, from 1 to 10!" : undefined),
  };
}

export function guessingSkill(): SkillSource {
  return { create: game };
}
