import * as z from "zod";
import type { Attempt, GameName } from "../../../schema/events/games.ts";
import type { ToolResult } from "../../conversation/voice-model.ts";

const MAX_ARGUMENT_LENGTH = 1000;

/** What was said around one call of a game's tool. */
export interface Turn {
  /** The toy's lines since the question was set, up to the child's answer. */
  asked: string[];
  /** The transcript of the child's answer. Empty until it has come. */
  heard: string;
}

/** What came of a move: the result for the model, and the attempt for the record. */
export interface Outcome {
  result: ToolResult;
  /** Missing when the turn cost nothing. */
  attempt?: Pick<Attempt, "correct" | "attemptNumber" | "streak" | "won" | "question" | "level">;
  /** Whether the question is done with. */
  movedOn: boolean;
}

/** A move that has been judged. It changes nothing until it is played. */
export interface Move {
  right: boolean;
  play(): Outcome;
}

/** The rules and the state of one game, which the model plays through a tool. */
export interface Game {
  readonly name: GameName;
  readonly tool: { name: string; description: string; parameters: z.ZodObject };
  /** The argument that holds the child's words. */
  readonly answerArgument: string;
  /** The rules and the state of play, for the prompt. */
  briefing(): string;
  /** The same for the child, in fixed words: how the game is won, and what is asked now. */
  readonly welcome: string;
  question(): string;
  /** The tool's arguments, if these words are plainly a move and not other talk. */
  moveIn(words: string): Record<string, string> | undefined;
  judge(args: Record<string, string>, turn: Turn): Move | Promise<Move>;
}

/** Models pass a number as a number, whatever the declaration says. */
export function spokenText(description: string): z.ZodType<string> {
  return z
    .preprocess(
      (value) => (typeof value === "number" ? String(value) : value),
      z.string().max(MAX_ARGUMENT_LENGTH),
    )
    .describe(description);
}
