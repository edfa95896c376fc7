import type { ConversationConfig } from "../../../schema/calls/conversation-config.ts";
import type { Fact } from "../../../schema/values/fact.ts";
import type { PromptFacts } from "../../../template/variables.ts";
import type { DialogueEvent } from "../../conversation/dialogue.ts";
import type { Skill, Stage } from "../../conversation/skill.ts";
import type { Transcript } from "../../conversation/transcript.ts";
import type { Learner } from "./learner.ts";
import { Notebook } from "./notebook.ts";
import { memoryNote, placesMemories, templateVariables } from "./prompt.ts";
import { except, Recall } from "./recall.ts";

/** What was recalled or noted holds for one child, until the next erasure. */
function scopeOf({ child, memories }: ConversationConfig): string {
  return `${child?.id} ${memories.erasures}`;
}

/** One conversation's memory of its child. */
export class Memory implements Skill {
  readonly #stage: Stage;
  readonly #learner: Learner;
  readonly #notebook = new Notebook();
  #scope: string | undefined;
  #recall: Recall | undefined;

  constructor(stage: Stage, learner: Learner) {
    this.#stage = stage;
    this.#learner = learner;
    stage.link.closed.addEventListener("abort", () => this.#recall?.end(), { once: true });
  }

  facts(): Partial<PromptFacts> {
    const { child } = this.#stage.config();
    return child ? templateVariables(this.#known(), child.name) : {};
  }

  amend(prompt: string): string {
    const known = this.#known();
    const placed = placesMemories(this.#stage.config().character.prompt);
    return placed || known.length === 0 ? prompt : `${prompt}\n\n${memoryNote(known)}`;
  }

  follow(event: DialogueEvent): void {
    const transcript = this.#stage.transcript();
    this.#notebook.read(transcript);
    if (event.type === "transcribed" && event.speaker === "child") {
      this.#currentRecall()?.hear(transcript.heard);
    } else if (event.type === "reply-ended" && event.outcome === "played") {
      this.#currentRecall()?.tell();
    }
  }

  reconfigured(before: ConversationConfig): void {
    if (scopeOf(before) !== scopeOf(this.#stage.config())) {
      this.#currentRecall();
      this.#notebook.discard(this.#stage.transcript());
    }
  }

  transcriptClosed(transcript: Transcript, { child, memories }: ConversationConfig): void {
    this.#notebook.read(transcript);
    const lines = this.#notebook.take();
    if (child && lines.length > 0) {
      this.#learner.learn({ mac: this.#stage.link.toy.mac, childId: child.id, memories, lines });
    }
  }

  #known(): Fact[] {
    const recalled = this.#currentRecall()?.recalled ?? [];
    return [...recalled, ...except(this.#stage.config().memories.facts, recalled)];
  }

  /** Checked at each use, since a new config's prompt is rendered before `reconfigured`. */
  #currentRecall(): Recall | undefined {
    const config = this.#stage.config();
    if (this.#scope !== scopeOf(config)) {
      this.#scope = scopeOf(config);
      this.#recall?.end();
      this.#recall = config.child ? new Recall(this.#stage, config.child.id) : undefined;
    }
    return this.#recall;
  }
}
