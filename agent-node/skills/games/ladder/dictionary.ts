import { readFile } from "node:fs/promises";
import wordListPath from "word-list";
import { wordSet } from "../words.ts";

/** What children say, and a word-game list leaves out as names or as too new. */
const EVERYDAY_WORDS = wordSet(`monday tuesday wednesday thursday friday saturday sunday january
  february april july september october november december christmas xmas diwali holi eid africa
  america asia australia europe england hindi jupiter saturn neptune uranus pluto emoji selfie tv
  dosa idli ladoo laddu jalebi rangoli`);

/** Whether the game's dictionary has a word. */
export type HasWord = (word: string) => boolean;

/**
 * English words, read on first use. They stay the file's 2.8 MB of bytes, cut up by first letter,
 * since a set of 274,000 strings would take several times that.
 */
export class Dictionary {
  #loading: Promise<HasWord> | undefined;

  open(): Promise<HasWord> {
    this.#loading ??= load().catch((error) => {
      this.#loading = undefined;
      throw error;
    });
    return this.#loading;
  }
}

async function load(): Promise<HasWord> {
  const newline = Buffer.from("\n");
  const list = Buffer.concat([newline, await readFile(wordListPath), newline]);
  const letters = [..."abcdefghijklmnopqrstuvwxyz"];
  const starts = letters.map((letter) => list.indexOf(`\n${letter}`));
  const sections = new Map(
    letters.map((letter, at) => [
      letter,
      list.subarray(starts[at], (starts[at + 1] ?? list.length) + 1),
    ]),
  );
  return (word) =>
    EVERYDAY_WORDS.has(word) || (sections.get(word.charAt(0))?.includes(`\n${word}\n`) ?? false);
}
