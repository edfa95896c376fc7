import type { ConversationConfig } from "../../../schema/calls/conversation-config.ts";
import { gameAttempted } from "../../../schema/events/games.ts";
import type { PromptFacts } from "../../../template/variables.ts";
import { isHush, requestIn } from "../../conversation/phrasing.ts";
import type { News, SkillContext } from "../../conversation/skill.ts";
import type { Tool } from "../../conversation/tool.ts";
import { toolFailure } from "../../conversation/tool.ts";
import type { ToolResult } from "../../conversation/voice-model.ts";
import { sleep } from "../../platform/clock.ts";
import type { Game, Outcome } from "./game.ts";
import type { Dictionary } from "./ladder/dictionary.ts";
import { WordLadder } from "./ladder/word-ladder.ts";
import { MathQuiz } from "./math/math-quiz.ts";
import { Quiz } from "./quiz.ts";
import { Reminders } from "./reminders.ts";
import { RiddleQuiz } from "./riddles/riddle-quiz.ts";
import { GameTurnTracker } from "./turn-tracker.ts";

/** The transcript of an answer may trail the call that judges it. */
const TRANSCRIPT_WAIT_MS = 500;

function gamesOf({ character, child, games }: ConversationConfig, dictionary: Dictionary): Game[] {
  const age = child?.age ?? null;
  return character.tools.flatMap((tools): Game[] => {
    switch (tools) {
      case "math_game":
        return [new Quiz(new MathQuiz(age, games.sums, Math.random))];
      case "riddle_game":
        return [new Quiz(new RiddleQuiz(age, games.riddles, Math.random))];
      case "word_ladder":
        return [new WordLadder(dictionary, Math.random)];
      default:
        return [];
    }
  });
}

/** "Stop" and "play a song" are short, but they are no guess. */
function isOtherBusiness(words: string): boolean {
  return isHush(words) || /^(play|next|skip) \S/.test(requestIn(words));
}

/** One child at play with one character's games. */
export class GameSession {
  readonly reminders: Reminders;
  readonly #context: SkillContext;
  readonly #games: Game[];
  readonly #tracker: GameTurnTracker;
  #last: { call: string; result: ToolResult } | undefined;

  constructor(context: SkillContext, dictionary: Dictionary) {
    this.#context = context;
    this.#games = gamesOf(context.config(), dictionary);
    this.#tracker = new GameTurnTracker(context.services.clock);
    this.reminders = new Reminders(context, () => this.#games[0]?.question() ?? "");
  }

  get tools(): Tool[] {
    return this.#games.map((game) => ({
      ...game.tool,
      blocking: true,
      recognise: (words) => (isOtherBusiness(words) ? undefined : game.moveIn(words)),
      run: (args, signal) => this.#judge(game, args as Record<string, string>, signal),
    }));
  }

  get briefings(): string[] {
    return this.#games.map((game) => game.briefing());
  }

  get opening(): string | undefined {
    const [game] = this.#games;
    return game && `${game.welcome} ${game.question()}`;
  }

  get facts(): Partial<PromptFacts> {
    return this.#games.find((game) => game instanceof WordLadder)?.ends ?? {};
  }

  follow(event: News): void {
    if (this.#games.length > 0) {
      this.#tracker.follow(event, this.#context.transcript());
      this.reminders.follow(event);
    }
  }

  async #judge(game: Game, args: Record<string, string>, signal: AbortSignal): Promise<ToolResult> {
    let move = await game.judge(args, this.#tracker.turn);
    if (!move.right && this.#tracker.turn.heard === "") {
      const { turnNumber } = this.#tracker;
      await sleep(this.#context.services.clock, TRANSCRIPT_WAIT_MS, signal);
      if (this.#tracker.turnNumber !== turnNumber && this.#tracker.turn.heard === "") {
        return toolFailure("The child is speaking again. Judge what they say now.");
      }
      move = await game.judge(args, this.#tracker.turn);
    }
    signal.throwIfAborted();
    // A second call for one answer would hold it against the next question.
    const call = JSON.stringify([game.name, this.#tracker.turnNumber, args[game.answerArgument]]);
    if (call !== this.#last?.call) {
      const outcome = move.play();
      this.#last = { call, result: outcome.result };
      this.#note(game, outcome);
    }
    return this.#last.result;
  }

  #note(game: Game, { attempt, movedOn }: Outcome): void {
    const { services, toy, config } = this.#context;
    if (movedOn) {
      this.#tracker.forgetQuestion();
    }
    if (attempt?.won) {
      this.reminders.rest();
    }
    if (attempt) {
      services.record(gameAttempted, toy.mac, {
        ...attempt,
        game: game.name,
        childId: config().child?.id ?? null,
        responseMs: this.#tracker.responseMs,
      });
    }
  }
}
