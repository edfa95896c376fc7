import * as z from "zod";
import { MAX_SPOKEN_NAME } from "../../../schema/calls/switch.ts";
import { text } from "../../../schema/values/fields.ts";
import type { Tool } from "../../conversation/tool.ts";
import { toolFailure } from "../../conversation/tool.ts";
import type { ToolResult } from "../../conversation/voice-model.ts";
import { characterAskedFor } from "./phrasings.ts";
import type { Switcher } from "./switcher.ts";

const Parameters = z.object({
  mode_name: text(MAX_SPOKEN_NAME).describe("The character or mode, as the child named it"),
});

export function switchTool(switcher: Switcher, names: string[]): Tool<typeof Parameters> {
  return {
    name: "update_agent_mode",
    description: `Hands the toy over to another character, game or mode, when the child asks for one: ${names.join(", ")}. Then say only the result's message.`,
    parameters: Parameters,
    blocking: true,
    recognise: (words) => characterAskedFor(words, names),
    async run({ mode_name: name }, signal): Promise<ToolResult> {
      const { outcome, config } = await switcher.request(name, signal);
      const { character, choices } = config;
      if (outcome === "unknown") {
        const message = `No one character has that name. The choices are: ${choices.characters.join(", ")}.`;
        const say = `I don't know that one. I can be ${choices.characters.join(", ")}.`;
        return { ...toolFailure(message, say), choices: choices.characters };
      }
      const message =
        outcome === "switching"
          ? `Switching to ${character.name}! See you soon!`
          : `${character.name} is here already!`;
      return { status: "ok", message, say: message };
    },
  };
}
