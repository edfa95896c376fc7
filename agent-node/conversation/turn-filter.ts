import type { TurnEvent } from "./voice-model.ts";

type State =
  | "between"
  | "answering"
  /** All the audio has come, and the turn's end has not. */
  | "generated"
  /** Dismissed before the model began. It may yet answer, or may never. */
  | "unwanted-due"
  | "unwanted"
  /** An unwanted turn has no more audio; its last words and its end are still to come. */
  | "closing"
  /** Interrupted with no turn under way: an end may follow, or the next turn. */
  | "cut";

const ON_DISMISS: Partial<Record<State, State>> = { answering: "unwanted", generated: "closing" };
const ON_REQUEST: Partial<Record<State, State>> = {
  "unwanted-due": "between",
  generated: "closing",
};

/** The model's events name no turn. This tells those of a dismissed turn from the next turn's. */
export class TurnFilter {
  #state: State = "between";
  #dismissed = false;

  /** Whether the child has cut in and not yet asked for anything new. */
  get dismissed(): boolean {
    return this.#dismissed;
  }

  /** Whether the model has yet to end a wanted turn. */
  get midTurn(): boolean {
    return this.#state === "answering" || this.#state === "generated";
  }

  /** `due`: the model has been given something to answer. */
  dismiss(due: boolean): void {
    this.#dismissed = true;
    const unbegun = due && this.#state !== "unwanted";
    this.#state = ON_DISMISS[this.#state] ?? (unbegun ? "unwanted-due" : this.#state);
  }

  /** The model has dropped the dismissed turn, so whatever comes next is a new one. */
  dropped(): void {
    this.#state = "between";
  }

  /** New input has cancelled any turn that the model had not begun. */
  request(): void {
    this.#dismissed = false;
    this.#state = ON_REQUEST[this.#state] ?? this.#state;
  }

  reset(): void {
    const stillDue = this.#state === "unwanted-due";
    this.#state = stillDue ? "unwanted-due" : "between";
  }

  wants(event: TurnEvent): boolean {
    const state = this.#state;
    const unwanted = state === "unwanted" || state === "unwanted-due";
    switch (event.type) {
      case "audio":
        this.#state = unwanted ? "unwanted" : "answering";
        this.#dismissed &&= unwanted;
        return !unwanted;
      case "tool-call":
        // A call can come after its turn's end, and its answer makes the model speak again.
        if (this.#dismissed && !unwanted) {
          this.#state = "unwanted-due";
        } else if (!unwanted) {
          this.#state = "answering";
        }
        return this.#state === "answering";
      case "said":
      case "withheld":
        return !unwanted && state !== "closing";
      case "generated":
        this.#state = unwanted || state === "closing" ? "closing" : "generated";
        return this.#state === "generated";
      case "interrupted":
        this.#state = state === "between" || state === "cut" ? "cut" : "closing";
        return !unwanted && state !== "closing";
      case "turn-complete":
        this.#state = unwanted && event.more ? "unwanted-due" : "between";
        return !unwanted && state !== "closing" && state !== "cut";
      default:
        return true;
    }
  }
}
