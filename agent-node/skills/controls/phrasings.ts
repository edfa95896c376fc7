import { phrased } from "../../conversation/phrasing.ts";
import type { Tool } from "../../conversation/tool.ts";
import { spokenNumbers } from "../games/numbers/spoken-numbers.ts";
import { COLOUR_NAMES } from "./colours.ts";

const SOUND = "(?:it|yourself|(?:the |your )?(?:volume|sound|music|voice))";
const LIGHT = "(?:the |your )?lights?(?: color)?";
const A_BIT = "(?:(?:a (?:little )?(?:bit|little)|even|much) )?";
const SPEAK = `(?:(?:be|speak|talk|go|play(?: it)?|(?:make|turn) ${SOUND}) )?${A_BIT}`;
const TOO = "(?:(?:its|it is|thats|that is|youre|you are) )?too";
const CHANGE = "(?:make|turn|set|change|switch|put)";
const COLOUR = `(?<color>${[...COLOUR_NAMES, "rainbow"].join("|")})`;

function turned(way: string): string[] {
  const more = "(?: a (?:little )?(?:bit|little))?";
  return [`(?:turn|put) ${SOUND} ${way}${more}`, `turn ${way} ${SOUND}${more}`, `volume ${way}`];
}

const volumeNamed = phrased(`(?:${CHANGE} )?(?:the |your )?volume(?: to| at)? (?<level>.+)`);

/** The plain ways to ask for each control, by the name of its tool. */
export const PHRASINGS: Record<string, Tool["recognise"]> = {
  self_set_volume(words) {
    const volume = spokenNumbers(volumeNamed(words)?.level ?? "").at(-1);
    return volume === undefined ? undefined : { volume: Math.min(100, Math.round(volume)) };
  },
  self_get_volume: phrased("(?:whats|what is) (?:the|your) volume", "how loud (?:are you|is it)"),
  self_volume_up: phrased(
    `${SPEAK}louder(?: louder)*`,
    ...turned("up"),
    `(?:increase|raise) ${SOUND}`,
    "speak up|i (?:cant|cannot) hear(?: you| it)?",
    `${TOO} (?:quiet|soft)`,
  ),
  self_volume_down: phrased(
    `${SPEAK}(?:quieter|softer|more quietly)`,
    ...turned("down"),
    `(?:decrease|lower|reduce) ${SOUND}`,
    `not so loud|${TOO} (?:loud|noisy)`,
  ),
  self_mute: phrased(`mute(?: ${SOUND})?`, "(?:turn )?(?:the |your )?sound off"),
  self_unmute: phrased(`un ?mute(?: ${SOUND})?`, "(?:turn )?(?:the |your )?sound (?:back )?on"),
  set_light_color: phrased(
    `(?:${CHANGE} )?${LIGHT}(?: to| into)?(?: a)? ${COLOUR}`,
    `(?:turn|switch) (?<color>off) ${LIGHT}`,
    `(?:(?:show me|turn on|give me) )?(?:an? |the )?${COLOUR} lights?`,
    `(?:glow|shine) ${COLOUR}`,
  ),
  check_battery_level: phrased(
    "(?:how|hows|whats|what|is|check)(?: \\w+){0,2} (?:your|the) battery(?: \\w+){0,2}",
    "how much battery(?: \\w+){0,4}",
    "battery(?: level)?|are you charging",
  ),
};
