import { isHush, phrased } from "../../conversation/phrasing.ts";
import type { Tool } from "../../conversation/tool.ts";

const PLAY = "(?:play|put on|hear|listen to)(?: me| us)?";
const TELL = `(?:${PLAY}|(?:tell|read)(?: me| us)?)`;
const ANY = "(?:(?:a|an|the|some|another|any|my|my favorite) )?";
const NAMED = "(?:about|of|called)";
const TRACK = "(?:song|story|one|track)";
/** "Play with me", "play a game" and "play the next one" name no song. */
const OTHER_PLAY =
  /^(?:with|outside|again|it|hide|pretend|(?:the )?(?:next|previous|last$))\b|\bgames?\b|\bstor(?:y|ies)\b/;

const anySong = phrased(`(?:${PLAY}|sing(?: me| us)?) ${ANY}(?:music|songs?)`);
const namedSong = phrased(
  `(?:${PLAY}|sing(?: me| us)?) ${ANY}song(?: ${NAMED})? (?<song_name>.+)`,
  `(?:${PLAY}|sing(?: me| us)?) ${ANY}(?<song_name>.+) song`,
  "(?:play|put on|sing)(?: me| us)? (?<song_name>.+)",
);
const stop = phrased(
  `(?:stop|pause|turn off|no more)(?: the| this| that)? (?:music|playing|${TRACK})`,
  "pause",
);

/** The plain ways to ask for each playback tool, by its name. */
export const PHRASINGS: Record<string, Tool["recognise"]> = {
  play_music(words) {
    const named = namedSong(words);
    // "Let's play pirates" is make-believe.
    const isOther =
      OTHER_PLAY.test(named?.song_name ?? "") ||
      /\b(?:let['’]?s|can (?:we|i)|i want to|wanna) play\b(?!.*song)/i.test(words);
    return anySong(words) ?? (isOther ? undefined : named);
  },
  play_story: phrased(
    `${TELL} ${ANY}story`,
    "(?:continue|go on with|finish) (?:the|my) story",
    `${TELL} ${ANY}story(?: ${NAMED})? (?<story_name>.+)`,
    `${TELL} ${ANY}(?<story_name>.+) story`,
  ),
  stop_music: (words) => (isHush(words) ? {} : stop(words)),
  next_song: phrased(
    `(?:(?:play|go to|skip to) )?(?:the )?next(?: ${TRACK})?`,
    `skip(?: it| this| that)?(?: ${TRACK})?`,
  ),
  previous_song: phrased(`(?:(?:play|go to) )?(?:the )?(?:previous(?: ${TRACK})?|last song)`),
};
