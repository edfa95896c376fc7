import type { Logger } from "pino";
import type { ConversationConfig } from "../../schema/calls/conversation-config.ts";
import type { PromptFacts } from "../../template/variables.ts";
import type { Services } from "../services.ts";
import type { Link, LinkEvent } from "../transport/link.ts";
import type { Dialogue, DialogueEvent } from "./dialogue.ts";
import type { Act } from "./floor.ts";
import type { Greeting } from "./greeting.ts";
import type { Tool } from "./tool.ts";
import type { Transcript } from "./transcript.ts";

/** What a skill may use of its conversation. `link.closed` ends all that the skill starts. */
export interface Stage {
  link: Link;
  services: Services;
  log: Logger;
  dialogue: Dialogue;
  greeting: Greeting;
  config(): ConversationConfig;
  transcript(): Transcript;
  reconfigure(config: ConversationConfig): void;
  /** Says these very words in place of whatever is being said. Resolves when they are over. */
  say(text: string): Promise<void>;
  /** Plays sounds in place of whatever is being said. The model neither hears nor speaks. */
  perform(act: Act): Promise<void>;
}

/** Something a conversation does beyond talk, such as a game or the parent's limits. */
export interface Skill {
  /** Asked at each connection to the model, like `facts` and `amend`. */
  tools?(): readonly Tool[];
  /** Template variables. */
  facts?(): Partial<PromptFacts>;
  /** The system prompt with this skill's part added. */
  amend?(prompt: string): string;
  /** An opening line in fixed words, for a voice that would rather not improvise one. */
  opening?(): string | undefined;
  /** Called once, before any event. */
  begin?(): void;
  /** Returns true to keep the event from later skills and from the conversation. */
  receive?(event: LinkEvent): boolean;
  follow?(event: DialogueEvent): void;
  reconfigured?(before: ConversationConfig): void;
  /** The link closed, or another child or character took over. `config` is the one it ran under. */
  transcriptClosed?(transcript: Transcript, config: ConversationConfig): void;
}

/** A skill as the host holds it: what conversations share, and how each gets its own. */
export interface SkillSource {
  create(stage: Stage): Skill;
  /** Finishes work that outlives a conversation. */
  close?(): Promise<void>;
}
