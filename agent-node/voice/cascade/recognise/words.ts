/** How a recogniser writes down sounds that are not words: [BLANK_AUDIO], (coughs), *music*, ♪. */
const SOUNDS = /\[[^\]]*\]?|\([^)]*\)?|\*[^*]*\*|[♪♫]/g;
/** A phrase six times running is a recogniser caught in a loop. */
const LOOP = /(?<!\S)(\S.{0,60}?)(?:[\s,.]+\1(?![\p{L}\p{N}])){5,}/giu;
const MAX_CHARACTERS = 1000;
/** No sentence ends with one of these, though a recogniser may put a full stop there. */
const UNFINISHED =
  /(?:[,…-]|\.\.\.|\b(?:and|but|or|because|if|the|an?|my|your|to|with|of|about|um+|uh+|er+)\.?)$/i;

/** The words in what a recogniser wrote, or an empty string. */
export function wordsIn(transcript: string): string {
  const text = transcript.slice(0, MAX_CHARACTERS).replace(SOUNDS, " ").replace(/\s+/g, " ");
  return /[\p{L}\p{N}]/u.test(text) ? text.replace(LOOP, "$1").trim() : "";
}

export function soundsUnfinished(words: string): boolean {
  return UNFINISHED.test(words);
}
