import { phrased, requestIn } from "../../conversation/phrasing.ts";

const outright = phrased(
  "switch to (?:the )?(?<name>.+)",
  "(?:(?:go|change) to )?(?<name>\\w+ mode)",
);
const perhaps = phrased(
  "(?:play|do|be|start|talk to|change to|go back to)(?: a| the| some)? (?<name>.+)",
);
const leaving = phrased("(?:stop|end|quit|leave) (?:the|this) game", "(?:go )?back to normal");
/** The alias of the character that a toy begins with. */
const DEFAULT_CHARACTER = "default";
/** These are the library's to play, though a character may bear the same name. */
const TRACKS = /^(?:music|songs?|story|stories)$/;

function stems(name: string): string[] {
  const words = requestIn(name).split(" ");
  return words
    .filter((word) => !/^(?:games?|mode)$/.test(word))
    .map((word) => word.replace(/s$/, ""));
}

/** "Let's play riddles" asks for the Riddle Solver, and "play Twinkle Twinkle" for no character. */
export function characterAskedFor(
  words: string,
  names: string[],
): { mode_name: string } | undefined {
  const wanted = perhaps(words)?.name ?? "";
  const parts = TRACKS.test(wanted) ? [] : stems(wanted).filter(Boolean);
  const [closest] = names
    .filter((name) => parts.length > 0 && parts.every((part) => stems(name).includes(part)))
    .sort((left, right) => left.length - right.length);
  const name = leaving(words) ? DEFAULT_CHARACTER : (outright(words)?.name ?? closest);
  return name === undefined ? undefined : { mode_name: name };
}
