import type { ToolSet } from "../../../schema/values/character.ts";

export const MODES = [
  ["conversation", "Conversation"],
  ["music", "Music"],
  ["story", "Stories"],
] as const;

export const TOOL_SETS: Record<ToolSet, string> = {
  toy_controls: "Volume, light and battery",
  switching: "Switch character",
  library: "Songs and stories",
  math_game: "Maths game",
  riddle_game: "Riddles",
  word_ladder: "Word ladder",
};
