import * as z from "zod";
import { pick, type Random } from "../chance.ts";
import { type Game, type Move, type Outcome, spokenText, type Turn } from "../game.ts";
import { isBrief } from "../words.ts";
import type { Dictionary } from "./dictionary.ts";
import { type Fault, judgeWord, letterAfter, type Rung } from "./judge-word.ts";

const WORDS_TO_WIN = 10;
const MISSES_TO_RESTART = 3;

/** Each ends in a letter that begins many words a small child knows. */
const STARTS = "cat sun dog ball star cup bird drum boat frog book leaf milk hat bus web".split(
  " ",
);
const TARGETS = "moon rainbow castle rocket treasure mountain cloud crown island".split(" ");

function explain(fault: Fault, word: string, letter: string): string {
  return {
    unfit: "That word is not one for this game. Do not repeat it, and do not scold.",
    letter: `"${word}" does not begin with ${letter}.`,
    repeated: `"${word}" is already on the ladder.`,
    unknown: "That one is not in the game's dictionary, which has few names.",
  }[fault];
}

function explainToChild(fault: Fault, word: string, letter: string): string {
  return {
    unfit: "Let's find another word.",
    letter: `${word} does not begin with the letter ${letter.toUpperCase()}.`,
    repeated: `We have had ${word} already.`,
    unknown: "I don't know that word.",
  }[fault];
}

/** Each word begins with the last letter of the one before. The target is the prize at the top. */
export class WordLadder implements Game {
  readonly name = "word_ladder";
  readonly answerArgument = "user_word";
  readonly welcome = `Let's climb a word ladder! ${WORDS_TO_WIN} words reach the top.`;
  readonly tool = {
    name: "validate_word_ladder_move",
    description: "Judges the child's next word. Call it once for each word, before you speak.",
    parameters: z.object({ user_word: spokenText("The word that the child said, in English") }),
  };
  readonly #dictionary: Dictionary;
  readonly #random: Random;
  #start = "";
  #target = "";
  #climbed: string[] = [];
  #misses = 0;

  constructor(dictionary: Dictionary, random: Random) {
    this.#dictionary = dictionary;
    this.#random = random;
    this.#begin();
  }

  get ends(): { startWord: string; targetWord: string } {
    return { startWord: this.#start, targetWord: this.#target };
  }

  briefing(): string {
    return `The word ladder game
- The child says English words, each beginning with the last letter of the one before. Add no word of your own.
- Never judge a word yourself. Call ${this.tool.name} first, then do as its message says.
- ${WORDS_TO_WIN} words reach "${this.#target}" at the top, and win. ${MISSES_TO_RESTART} misses in a row start a new ladder.
- The ladder so far: ${this.#chain.join(", ")}. ${this.#request()}`;
  }

  question(): string {
    const letter = letterAfter(this.#chain).toUpperCase();
    return `Our word is ${this.#chain.at(-1)}. Which word begins with the letter ${letter}?`;
  }

  moveIn(words: string): Record<string, string> | undefined {
    return isBrief(words) ? { user_word: words } : undefined;
  }

  async judge({ user_word: passed = "" }: Record<string, string>, { heard }: Turn): Promise<Move> {
    const hasWord = await this.#dictionary.open();
    // Judged again when played, since another word of the same turn may have been played by then.
    const rung = (): Rung | undefined => judgeWord(this.#chain, { passed, heard }, hasWord);
    const first = rung();
    return { right: first !== undefined && !first.fault, play: () => this.#play(rung()) };
  }

  get #chain(): string[] {
    return [this.#start, ...this.#climbed];
  }

  #play(rung: Rung | undefined): Outcome {
    const letter = letterAfter(this.#chain);
    if (!rung) {
      const result = this.#result(
        "error",
        "No one word was heard, so this is not a miss.",
        "Say just one word.",
      );
      return { result: { ...result, expected_letter: letter }, movedOn: false };
    }
    const attemptNumber = this.#misses + 1;
    const streak = this.#climbed.length + (rung.fault ? 0 : 1);
    const result = rung.fault
      ? { ...this.#miss(rung.fault, rung.word, letter), expected_letter: letter }
      : { ...this.#climb(rung.word), success: true, words_used: streak };
    const won = streak === WORDS_TO_WIN;
    const attempt = {
      correct: !rung.fault,
      attemptNumber,
      streak,
      won,
      question: letter,
      level: null,
    };
    return { result, attempt, movedOn: true };
  }

  #climb(word: string): Outcome["result"] {
    this.#climbed.push(word);
    this.#misses = 0;
    if (this.#climbed.length < WORDS_TO_WIN) {
      const news = `Yes, "${word}"! That makes ${this.#climbed.length}.`;
      return this.#result("playing", news, `Yes! That makes ${this.#climbed.length}.`);
    }
    const cheer = `"${word}" reaches "${this.#target}", and the child has won!`;
    this.#begin();
    const offer = `Celebrate, and wait for a yes to a new ladder from "${this.#start}".`;
    return this.#result(
      "victory",
      `${cheer} ${offer}`,
      "You have reached the top, and won! Here is a new ladder.",
    );
  }

  #miss(fault: Fault, word: string, letter: string): Outcome["result"] {
    const reason = explain(fault, word, letter);
    const line = explainToChild(fault, word, letter);
    this.#misses += 1;
    if (this.#misses < MISSES_TO_RESTART) {
      return this.#result("playing", reason, line);
    }
    this.#begin();
    const fresh = `Cheerfully start a new ladder, from "${this.#start}" up to "${this.#target}".`;
    const result = this.#result(
      "restart",
      `${reason} ${fresh}`,
      `${line} Let's start a new ladder!`,
    );
    return { ...result, new_start: this.#start, new_target: this.#target };
  }

  #begin(): void {
    const other = (words: string[], last: string): string =>
      pick(
        words.filter((word) => word !== last),
        this.#random,
      );
    this.#start = other(STARTS, this.#start);
    this.#target = other(TARGETS, this.#target);
    this.#climbed = [];
    this.#misses = 0;
  }

  #result(
    status: "playing" | "victory" | "restart" | "error",
    news: string,
    line: string,
  ): Outcome["result"] {
    return {
      success: false,
      next_letter: letterAfter(this.#chain),
      game_status: status,
      words_used: this.#climbed.length,
      message: `${news} ${this.#request()}`,
      say: `${line} ${this.question()}`,
    };
  }

  #request(): string {
    return `The next word must begin with ${letterAfter(this.#chain)}.`;
  }
}
