import type { Logger } from "pino";
import type { Clock } from "../platform/clock.ts";
import type { Link, ListeningMode } from "../transport/link.ts";
import { Ears } from "./ears.ts";
import { type Act, Floor } from "./floor.ts";
import { ModelError } from "./model-error.ts";
import { ModelSession } from "./model-session.ts";
import { type Cause, type Outcome, Replies } from "./replies.ts";
import { declareTool, type Tool } from "./tool.ts";
import { ToolRunner, toolFailure } from "./tool-runner.ts";
import { hasWords, type Transcript } from "./transcript.ts";
import { TurnFilter } from "./turn-filter.ts";
import type { Instruction, ModelInput, ModelSetup, TurnEvent, VoiceModel } from "./voice-model.ts";

const WELCOME_IN_A_RECITAL = new Set<TurnEvent["type"]>(["heard", "usage", "tool-cancelled"]);

/** What a dialogue tells its conversation. */
export type DialogueEvent =
  | { type: "child-started" }
  /** The model made out words, so it was more than noise. */
  | { type: "child-heard" }
  /** The transcript has taken more of the child's words or the toy's. */
  | { type: "transcribed"; speaker: "child" | "toy"; whole?: boolean }
  /** The model kept these words of its reply from the child, as unfit. */
  | { type: "withheld"; text: string }
  | { type: "reply-ended"; outcome: Outcome }
  /** Sounds that were not the model's have ended by themselves. */
  | { type: "recital-ended" }
  | { type: "model-failed"; error: ModelError; recovering: boolean };

export interface DialogueParts {
  link: Link;
  model: VoiceModel;
  clock: Clock;
  log: Logger;
  signal: AbortSignal;
  persona(): Pick<ModelSetup, "instructions" | "voice" | "language" | "search">;
  tools(): readonly Tool[];
  transcript(): Transcript;
  onEvent(event: DialogueEvent): void;
}

/** Turn-taking between a child and a model. It knows nothing of cards, greetings or limits. */
export class Dialogue {
  readonly ears: Ears;
  readonly replies: Replies;
  readonly session: ModelSession;
  readonly #parts: DialogueParts;
  readonly #filter = new TurnFilter();
  readonly #tools: ToolRunner;
  readonly #floor: Floor;

  constructor(parts: DialogueParts) {
    const { link, clock, log, signal, transcript } = parts;
    this.#parts = parts;
    const onFree = (): void => parts.onEvent({ type: "recital-ended" });
    this.#floor = new Floor({ link, clock, log, transcript, onFree });
    this.ears = new Ears({
      clock,
      signal,
      send: (input) => this.session.send(input),
      answerDue: () => this.replies.awaiting !== undefined,
      onTurnStart: () => this.#childStarts(),
      onPause: (at) => this.#request(at),
      onTurnEnd: (turn) => this.#childStops(turn),
    });
    this.replies = new Replies({
      link,
      clock,
      signal,
      transcript,
      modelMidTurn: () => this.#filter.midTurn,
      toolsBusy: () => this.#tools.busy,
      onBegin: () => this.#requestTakenUp(),
      onEnd: (outcome) => parts.onEvent({ type: "reply-ended", outcome }),
      onDisplaced: () => this.#dismiss(),
      onSilence: () => {
        this.session.shut();
        this.#fail(new ModelError("silent", "The model did not answer"), false);
      },
    });
    this.session = new ModelSession({
      model: parts.model,
      clock,
      signal,
      setup: () => this.#setup(),
      onEvent: (event) => this.#receive(event),
      onDisconnect: () => this.#disconnected(),
      onFailure: (error, recovering) => this.#fail(error, recovering),
    });
    this.#tools = new ToolRunner({
      clock,
      log,
      tools: parts.tools,
      answer: (call, result) => this.session.answer(call, result, this.#filter.dismissed),
    });
    signal.addEventListener("abort", () => this.#tools.cancelAll(), { once: true });
  }

  /** Whether the toy is playing sounds that are not the model's. */
  get reciting(): boolean {
    return this.#floor.taken;
  }

  /** Whether the toy is making a sound, or is about to. */
  get busy(): boolean {
    return this.reciting || this.replies.speaking || this.replies.awaiting !== undefined;
  }

  listen(mode: ListeningMode): void {
    // Some toys open the microphone by themselves after a card, which still needs its answer.
    if (mode === "manual" && this.replies.awaiting !== "card") {
      this.#dismiss();
    }
    this.setMode(mode);
    if (mode === "manual") {
      this.session.open();
    }
    this.ears.open();
  }

  setMode(mode: ListeningMode): void {
    const before = this.ears.turnTaking;
    this.ears.setMode(mode);
    if (this.ears.turnTaking !== before) {
      this.session.reconnect();
    }
  }

  /** Gives the toy's speaker to an act, in place of whatever was being said. */
  recite(act: Act): Promise<void> {
    this.interrupt();
    this.session.settle();
    return this.#floor.give(act);
  }

  /** Has the model speak now, in place of whatever it was saying. */
  instruct(instruction: Instruction, cause: Cause): void {
    this.interrupt();
    this.#ask({ type: "instruction", ...instruction }, cause);
  }

  /** Takes words that the child typed as a whole turn. */
  type(text: string): void {
    this.interrupt();
    this.#parts.onEvent({ type: "child-started" });
    this.#ask({ type: "typed", text }, "speech");
  }

  /** Stops a recital, the reply, or the one that is due. None of it will be played. */
  interrupt(): void {
    this.#floor.clear();
    this.#dismiss();
    this.ears.yieldFloor();
  }

  #setup(): ModelSetup {
    return {
      ...this.#parts.persona(),
      turnTaking: this.ears.turnTaking,
      tools: this.#parts.tools().map(declareTool),
      history: this.#parts.transcript().history,
      latest: () => this.#setup(),
    };
  }

  #ask(input: ModelInput, cause: Cause): void {
    this.session.settle();
    this.#request(this.#parts.clock.elapsed());
    this.replies.expect(cause);
    this.session.open();
    this.session.send(input);
  }

  #dismiss(): void {
    const heardByModel = this.session.state === "connected" || this.ears.turnTaking === "detected";
    const childWaits = this.ears.talking && this.ears.turnTaking === "detected";
    this.#filter.dismiss(heardByModel && (childWaits || this.replies.awaiting !== undefined));
    if (this.session.withdraw()) {
      this.#filter.dropped();
      this.#tools.cancelAll();
    }
    this.replies.dismiss();
  }

  #childStarts(): void {
    if (this.ears.turnTaking === "marked") {
      this.#dismiss();
    }
    this.replies.childStarts();
    this.session.open();
    this.#parts.onEvent({ type: "child-started" });
  }

  #request(at: number): void {
    // While the toy speaks, an open microphone may be hearing only the toy.
    if (!this.replies.speaking) {
      if (this.#filter.midTurn && !this.#tools.busy) {
        this.#parts.transcript().endExchange(false);
      }
      this.#filter.request();
    }
    this.replies.askedAt(at);
  }

  #childStops(turn: "speech" | "sound" | "nothing"): void {
    if (turn !== "nothing" && this.session.state !== "shut") {
      this.replies.expect(turn);
    } else if (turn !== "sound") {
      this.replies.release();
    }
  }

  #requestTakenUp(): void {
    this.session.settle();
    this.ears.yieldFloor();
  }

  #receive(event: TurnEvent): void {
    const declined = event.type === "turn-complete" && !this.#filter.midTurn;
    const talksOver = this.reciting && !WELCOME_IN_A_RECITAL.has(event.type);
    if (!this.#filter.wants(event) || talksOver) {
      if (talksOver) {
        this.#filter.dismiss(false);
      }
      if (event.type === "tool-call") {
        this.session.answer(event.call, toolFailure("The child interrupted; not done."), true);
      }
      return;
    }
    if (event.type === "usage") {
      this.#parts.transcript().countUsage(event.usage);
    } else if (event.type === "heard" && hasWords(event.text)) {
      this.#parts.onEvent({ type: "child-heard" });
    } else if (event.type === "tool-cancelled") {
      this.#tools.cancel(event.id);
    } else if (declined && (this.replies.awaiting || this.ears.turnTaking === "detected")) {
      this.#requestTakenUp();
    }
    this.replies.receive(event);
    if (event.type === "tool-call") {
      this.#requestTakenUp();
      this.#tools.start(event.call);
    } else if (event.type === "heard") {
      this.#parts.onEvent({ type: "transcribed", speaker: "child", whole: event.whole });
    } else if (event.type === "said") {
      this.#parts.onEvent({ type: "transcribed", speaker: "toy" });
    } else if (event.type === "withheld") {
      this.#parts.onEvent(event);
    }
  }

  #disconnected(): void {
    const requestStands = this.replies.awaiting !== undefined || this.ears.talking;
    this.#filter.reset();
    this.#tools.cancelAll();
    if (this.reciting) {
      return;
    }
    if (this.replies.speaking || !requestStands) {
      this.replies.abandon();
    } else if (this.session.hasUnanswered) {
      this.#parts.transcript().retract();
    }
  }

  #fail(error: ModelError, recovering: boolean): void {
    this.#parts.onEvent({ type: "model-failed", error, recovering });
    if (!recovering && !this.reciting) {
      this.replies.abandon();
    }
  }
}
