import type { ToolCall, ToolDeclaration, ToolResult } from "../../conversation/voice-model.ts";

/** What the stages of the cascade have in common, whether they run here or on a server. */
interface Stage {
  /** Whether work may begin before the turn is surely over. On a server it would be paid for. */
  readonly eager: boolean;
}

/** Writes speech down. */
export interface Recogniser extends Stage {
  /** PCM at the link's hearing rate, and a language such as "en". Empty if it holds no words. */
  recognise(pcm: Buffer, language: string, signal: AbortSignal): Promise<string>;
}

/** One line of a chat with a language model. */
export type Message =
  | { role: "system" | "user" | "assistant"; text: string }
  | { role: "tool"; call: ToolCall; result: ToolResult };

/** All that a language model is given for one answer. */
export interface Prompt {
  /** Names the conversation, so that a back end can keep what it has already read of it. */
  conversation?: string;
  messages: Message[];
  tools?: ToolDeclaration[];
  /** A JSON Schema that the answer must fit. */
  schema?: object;
}

/** A piece of a language model's answer. */
export type Thought = { text: string } | { call: ToolCall };

/** A language model. */
export interface Thinker extends Stage {
  /** Too small to do as it is told. It can answer a child, and nothing else. */
  readonly tiny?: boolean;
  /** Reads the start of a conversation ahead of its first turn, and keeps it until the signal. */
  prepare?(prompt: Prompt, signal: AbortSignal): Promise<void>;
  think(prompt: Prompt, signal: AbortSignal): AsyncIterable<Thought>;
}

/** Makes text into speech. */
export interface Talker {
  /** PCM at the link's speaking rate. */
  speak(text: string, signal: AbortSignal): Promise<Buffer>;
}

/** The three models of a cascade. Each fails with a ModelError. */
export interface Stages {
  recognise: Recogniser;
  think: Thinker;
  speak: Talker;
}
