import { expect, test } from "vitest";
import { PHRASINGS as CONTROLS } from "../skills/controls/phrasings.ts";
import { PHRASINGS as PLAYBACK } from "../skills/playback/phrasings.ts";
import { characterAskedFor } from "../skills/switching/phrasings.ts";
import { saysArguments, toolsFor } from "../voice/cascade/think/embedded.ts";

const CHARACTERS = [
  "Cheeko",
  "Music",
  "Story",
  "Tutor",
  "Math Tutor",
  "Riddle Solver",
  "Word Ladder",
];
/** In the order of the skills. */
const TOOLS = Object.entries({
  update_agent_mode: (words) => characterAskedFor(words, CHARACTERS),
  ...CONTROLS,
  ...PLAYBACK,
});

function commandIn(words) {
  const calls = TOOLS.map(([name, recognise]) => [name, recognise(words)]);
  return calls.find(([, args]) => args);
}

test.each([
  ["Cheeko, can you be a bit louder please?", "self_volume_up", {}],
  ["Play it louder!", "self_volume_up", {}],
  ["Turn down the music.", "self_volume_down", {}],
  ["Volume thirty five", "self_set_volume", { volume: 35 }],
  ["Set your volume to 500%.", "self_set_volume", { volume: 100 }],
  ["Unmute.", "self_unmute", {}],
  ["Change the light colour to sky blue", "set_light_color", { color: "sky blue" }],
  ["Turn off your light.", "set_light_color", { color: "off" }],
  ["How much battery do you have?", "check_battery_level", {}],
  ["Sing me a song.", "play_music", {}],
  ["Play music", "play_music", {}],
  ["Play Baa, Baa, Black Sheep.", "play_music", { song_name: "baa baa black sheep" }],
  ["Put on a song about rain", "play_music", { song_name: "rain" }],
  ["Play a story", "play_story", {}],
  ["Tell me a story about a fox!", "play_story", { story_name: "a fox" }],
  ["Play the next song", "next_song", {}],
  ["Stop, stop!", "stop_music", {}],
  ["I want to play riddles", "update_agent_mode", { mode_name: "Riddle Solver" }],
  ["Play the maths game", "update_agent_mode", { mode_name: "Math Tutor" }],
  ["Story mode", "update_agent_mode", { mode_name: "story mode" }],
  ["Stop the game.", "update_agent_mode", { mode_name: "default" }],
])("%j is a plain command", (words, name, args) => {
  expect(commandIn(words)).toEqual([name, args]);
});

test.each([
  "Why is thunder louder than rain?",
  "I play football with my brother.",
  "I want to play football.",
  "Let's play pirates!",
  "Play with me.",
  "The bus does not stop here.",
  "What is a battery?",
  "How does a battery work?",
  "What is the volume of a cube?",
  "Don't play music.",
  "My light is blue.",
  "Tell me a joke.",
])("%j is only talk", (words) => {
  expect(commandIn(words)).toBeUndefined();
});

test.each([
  ["Could you bring the volume right up high?", ["self_volume_up"]],
  ["I turned the volume up on the TV.", []],
  ["Can you count to ten?", []],
  ["आवाज़ बढ़ाओ", ["self_volume_up", "self_set_volume", "play_music"]],
])("for %j a small model may choose among %j", (words, names) => {
  const tools = [{ name: "self_volume_up" }, { name: "self_set_volume" }, { name: "play_music" }];
  expect(toolsFor(words, tools).map(({ name }) => name)).toEqual(names);
});

test.each([
  [{ volume: 30 }, true],
  [{ volume: 0 }, false],
  [{}, true],
])("the arguments %j were really said: %s", (args, said) => {
  expect(saysArguments("Could the volume go to about 30?", args)).toBe(said);
});
