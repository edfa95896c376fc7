import * as z from "zod";
import type { GameName } from "../../../schema/events/games.ts";
import { type Game, type Move, type Outcome, spokenText, type Turn } from "./game.ts";
import { contentWords } from "./words.ts";

const STREAK_TO_WIN = 5;
const TRIES = 2;
/** A child who cannot answer, or cannot be understood, is not held at one question. */
const UNCLEAR_TO_MOVE_ON = 3;

/** A child's answer to a quiz, with what was said around it. */
export interface Guess extends Turn {
  /** The child's answer and the right one, as the model has them. */
  passed: string;
  expected: string;
  /** Whether the child has just been asked to say it again. */
  repeated: boolean;
  /** `asked` as it was at an earlier try, if the model expected the same answer then. */
  askedBefore?: string[];
}

/** What the host makes of a guess. */
export interface Ruling {
  /** `unclear`: no one answer was heard. `unproven`: the host cannot tell what is right. */
  verdict: "right" | "wrong" | "unclear" | "unproven";
  answer: string | undefined;
  /** Whether the toy asked the question that it was set. */
  asSet: boolean;
}

/** One question of a quiz, which knows how to judge an answer. */
export interface Question {
  id: string;
  level: number;
  text: string;
  answer: string;
  judge(guess: Guess): Ruling;
  attempted?(correct: boolean): void;
}

/** What a quiz is about. */
export interface Subject {
  readonly name: GameName;
  readonly toolName: string;
  readonly noun: string;
  readonly rules: string;
  readonly askAgain: string;
  /** Whether the child's words are meant as an answer to this question. */
  isAnswer(words: string, question: Question): boolean;
  next(): Question;
}

/** Two tries a question, and five right in a row to win. */
export class Quiz implements Game {
  readonly name: GameName;
  readonly tool: Game["tool"];
  readonly answerArgument = "user_answer";
  readonly welcome: string;
  readonly #subject: Subject;
  #question: Question;
  #streak = 0;
  #tries = 0;
  #unclear = 0;
  #firstGuess: Guess | undefined;

  constructor(subject: Subject) {
    this.#subject = subject;
    this.#question = subject.next();
    this.name = subject.name;
    this.welcome = `Let's play! Get ${STREAK_TO_WIN} ${subject.noun}s right in a row to win.`;
    this.tool = {
      name: subject.toolName,
      description: `Judges the child's answer to a ${subject.noun}. Call it once for each answer, before you speak.`,
      parameters: z.object({
        user_answer: spokenText("What the child said, word for word"),
        expected_answer: spokenText(`The answer to the ${subject.noun} that you asked`),
      }),
    };
  }

  briefing(): string {
    const { noun, toolName, rules } = this.#subject;
    return `The ${noun} game
- ${rules}
- Never judge an answer yourself. Call ${toolName} first, then do as its message says.
- ${STREAK_TO_WIN} right in a row wins. The child has ${this.#streak} so far.
- The ${noun} to ask now: ${this.#posed()}`;
  }

  question(): string {
    return this.#question.text;
  }

  moveIn(words: string): Record<string, string> | undefined {
    const isMove =
      contentWords(words).length === 0 || this.#subject.isAnswer(words, this.#question);
    return isMove ? { user_answer: words, expected_answer: this.#question.answer } : undefined;
  }

  judge(args: Record<string, string>, turn: Turn): Move {
    const { user_answer: passed = "", expected_answer: expected = "" } = args;
    const askedBefore =
      this.#firstGuess?.expected === expected ? this.#firstGuess.asked : undefined;
    const guess = { ...turn, passed, expected, askedBefore, repeated: this.#unclear > 0 };
    const ruling = this.#question.judge(guess);
    return { right: ruling.verdict === "right", play: () => this.#play(guess, ruling) };
  }

  #play(guess: Guess, ruling: Ruling): Outcome {
    this.#firstGuess ??= guess;
    if (ruling.verdict === "right" || ruling.verdict === "wrong") {
      return this.#attempt(ruling);
    }
    if (ruling.verdict === "unproven") {
      return this.#moveOn(
        "That could not be checked. Call it neither right nor wrong.",
        "Let's try another.",
      );
    }
    this.#unclear += 1;
    return this.#unclear < UNCLEAR_TO_MOVE_ON
      ? this.#stay(
          `No clear answer, so this is not a miss. ${this.#subject.askAgain}`,
          "Here it is again.",
        )
      : this.#moveOn(
          "Leave this one kindly. It is not a miss.",
          "Let's leave that one.",
          ruling.answer,
        );
  }

  #attempt({ verdict, answer, asSet }: Ruling): Outcome {
    const correct = verdict === "right";
    this.#unclear = 0;
    this.#tries += 1;
    this.#streak = correct ? this.#streak + 1 : 0;
    this.#question.attempted?.(correct);
    const attempt = {
      correct,
      attemptNumber: this.#tries,
      streak: this.#streak,
      won: this.#streak === STREAK_TO_WIN,
      question: asSet ? this.#question.id : null,
      level: this.#question.level,
    };
    if (correct) {
      return { ...this.#reward(attempt.won), attempt };
    }
    return this.#tries < TRIES
      ? {
          ...this.#stay(
            "Not quite. Give a small hint, and let the child try again.",
            "Not quite. Try again!",
          ),
          attempt,
        }
      : { ...this.#moveOn("Not this time. Praise the try.", "Good try!", answer), attempt };
  }

  #reward(won: boolean): Outcome {
    const outcome = won
      ? this.#moveOn(
          "Right, and the child has won! Celebrate, and wait for a yes to a new game.",
          "That's right, and you have won! Here is a new game.",
        )
      : this.#moveOn(
          `Right! That is ${this.#streak} in a row.`,
          `That's right! That makes ${this.#streak}.`,
        );
    this.#streak %= STREAK_TO_WIN;
    const result = { ...outcome.result, correct: true, move_next: !won, game_complete: won };
    return { ...outcome, result };
  }

  #stay(message: string, line: string): Outcome {
    const say = `${line} ${this.question()}`;
    return { result: { ...this.#standing(), retry: true, message, say }, movedOn: false };
  }

  #moveOn(message: string, line: string, answer?: string): Outcome {
    this.#tries = 0;
    this.#unclear = 0;
    this.#firstGuess = undefined;
    this.#question = this.#subject.next();
    const reveal = answer === undefined ? "" : ` Say that the answer was ${answer}.`;
    const result = {
      ...this.#standing(),
      move_next: true,
      message: `${message}${reveal} The next ${this.#subject.noun}: ${this.#posed()}`,
      say: `${line}${answer === undefined ? "" : ` The answer was ${answer}.`} ${this.question()}`,
      ...(answer === undefined ? {} : { correct_answer: answer }),
    };
    return { result, movedOn: true };
  }

  #standing(): Outcome["result"] {
    const streak = this.#streak;
    return { correct: false, retry: false, move_next: false, streak, game_complete: false };
  }

  #posed(): string {
    return `"${this.#question.text}" (Keep the answer to yourself: ${this.#question.answer})`;
  }
}
