import {
  type ChatHistoryItem,
  type ChatWrapper,
  type GbnfJsonObjectSchema,
  getLlama,
  type LlamaContextSequence,
  LlamaGrammarEvaluationState,
  LlamaLogLevel,
  type LlamaModel,
  resolveChatWrapper,
  type SequenceEvaluateOptions,
  type Token,
} from "node-llama-cpp";
import { type Step, THREADS, type Urgency } from "../engine/scheduler.ts";

/** Three children and one errand, such as choosing a tool. More take turns, and are read again. */
const SLOTS = 4;
const CONTEXT_TOKENS = 3072;
/** Reading is done in pieces this long, so that more urgent work can come between them. */
const TOKENS_IN_A_STEP = 48;
/** A small model rambles, so a reply ends with the sentence that passes this length. */
const USUAL_TOKENS = { alone: 60, whileOthersWait: 20 };
const MAX_TOKENS = 256;

/** A chat as a model without tools reads it. */
export interface Chat {
  conversation?: string;
  messages: { role: "system" | "user" | "assistant"; text: string }[];
  schema?: object;
  /** For work that no child is waiting for. */
  background?: boolean;
}

/** What the model has read of one conversation. */
interface Slot {
  sequence: LlamaContextSequence;
  owner: string | undefined;
  usedAt: number;
  /** Resolves when the latest request for it is over. */
  free: Promise<void>;
}

/** A slot while one request has it. */
interface Held extends Disposable {
  sequence: LlamaContextSequence;
  /** Whether another request is waiting for it. */
  isWanted(): boolean;
}

/** A GGUF model on llama.cpp. */
export class Llama {
  readonly #model: LlamaModel;
  readonly #format: ChatWrapper;
  readonly #slots: Slot[];
  /** The replies that children are waiting for. */
  readonly #replies = new Set<Chat>();

  static async load(modelPath: string): Promise<Llama> {
    // Without `never` it would download and compile llama.cpp on a platform that has no build.
    const llama = await getLlama({
      build: "never",
      logLevel: LlamaLogLevel.disabled,
      maxThreads: THREADS,
    });
    const model = await llama.loadModel({ modelPath });
    const sizes = { contextSize: CONTEXT_TOKENS, batchSize: TOKENS_IN_A_STEP, threads: THREADS };
    const sequences: LlamaContextSequence[] = [];
    while (sequences.length < SLOTS) {
      sequences.push((await model.createContext(sizes)).getSequence());
    }
    return new Llama(model, sequences);
  }

  private constructor(model: LlamaModel, sequences: LlamaContextSequence[]) {
    this.#model = model;
    this.#format = resolveChatWrapper(model);
    const free = Promise.resolve();
    this.#slots = sequences.map((sequence) => ({ sequence, owner: undefined, usedAt: 0, free }));
  }

  /** Reads a chat ahead of the turn that will continue it, and gives way when that turn comes. */
  async read(chat: Chat, step: Step): Promise<void> {
    const tokens = this.#tokenize(chat);
    using held = await this.#hold(chat.conversation, tokens);
    for await (const read of this.#unread(held.sequence, tokens)) {
      if (held.isWanted()) {
        return;
      }
      await step("prepare", read);
    }
  }

  /** The conversation is over. What was read of it stays, for the next that begins the same way. */
  release(conversation: string): void {
    for (const slot of this.#slots.filter(({ owner }) => owner === conversation)) {
      slot.owner = undefined;
    }
  }

  async write(chat: Chat, step: Step, onText: (text: string) => void): Promise<void> {
    if (!chat.background) {
      this.#replies.add(chat);
    }
    await this.#write(chat, step, onText).finally(() => this.#replies.delete(chat));
  }

  async #write(chat: Chat, step: Step, onText: (text: string) => void): Promise<void> {
    const tokens = this.#tokenize(chat);
    using held = await this.#hold(chat.conversation, tokens);
    const urgency = (usual: Urgency): Urgency => (chat.background ? "background" : usual);
    for await (const read of this.#unread(held.sequence, tokens)) {
      await step(urgency("read"), read);
    }
    const written: Token[] = [];
    const writer = held.sequence.evaluate(tokens.slice(-1), await this.#sampling(chat, written));
    let sent = "";
    try {
      while (written.length < MAX_TOKENS) {
        const next = await step(urgency(sent ? "write" : "read"), () => writer.next());
        if (next.done) {
          return;
        }
        written.push(next.value);
        // A token may end in the middle of a letter.
        const text = this.#model.detokenize(written).replace(/\uFFFD+$/, "");
        onText(text.slice(sent.length));
        sent = text;
        const usual = USUAL_TOKENS[this.#replies.size > 1 ? "whileOthersWait" : "alone"];
        if (!chat.schema && written.length >= usual && /\D[.!?।]["”]?\s*$/.test(text)) {
          return;
        }
      }
    } finally {
      await writer.return();
    }
  }

  async #sampling({ schema }: Chat, written: Token[]): Promise<SequenceEvaluateOptions> {
    const model = this.#model;
    if (schema) {
      const grammar = await model.llama.createGrammarForJsonSchema(schema as GbnfJsonObjectSchema);
      return { grammarEvaluationState: new LlamaGrammarEvaluationState({ model, grammar }) };
    }
    const seed = Math.floor(Math.random() * 2 ** 31);
    const repeatPenalty = { punishTokens: () => written, penalty: 1.1 };
    return { temperature: 0.4, topK: 40, topP: 0.9, seed, repeatPenalty };
  }

  /** Leaves out the oldest lines of a chat that is too long. Text never becomes a special token. */
  #tokenize(chat: Chat): Token[] {
    const chatHistory = chat.messages.map(
      ({ role, text }): ChatHistoryItem =>
        role === "assistant" ? { type: "model", response: [text] } : { type: role, text },
    );
    chatHistory.push({ type: "model", response: [] });
    const { contextText } = this.#format.generateContextState({ chatHistory });
    const tokens = contextText.tokenize(this.#model.tokenizer);
    if (tokens.length + MAX_TOKENS < CONTEXT_TOKENS) {
      return tokens;
    }
    if (chat.messages.length < 4) {
      throw new Error(`The prompt is over ${CONTEXT_TOKENS - MAX_TOKENS} tokens long`);
    }
    return this.#tokenize({ ...chat, messages: chat.messages.toSpliced(1, 2) });
  }

  /** A conversation keeps its slot. Another takes the free one that has most to give it. */
  async #hold(owner: string | undefined, tokens: Token[]): Promise<Held> {
    const worth = (slot: Slot): number => {
      if (slot.owner !== undefined) {
        return slot.owner === owner ? Infinity : -CONTEXT_TOKENS - slot.usedAt;
      }
      const shared = slot.sequence.compareContextTokens(tokens).firstDifferentIndex;
      return shared - (slot.sequence.nextTokenIndex - shared) / 10;
    };
    const slot = this.#slots.reduce((best, other) => (worth(other) > worth(best) ? other : best));
    const before = slot.free;
    const { promise, resolve } = Promise.withResolvers<void>();
    const errand = owner === undefined ? "errand" : undefined;
    Object.assign(slot, { owner: owner ?? errand, usedAt: performance.now(), free: promise });
    await before;
    return {
      sequence: slot.sequence,
      isWanted: () => slot.free !== promise,
      [Symbol.dispose]: () => {
        slot.owner = slot.owner === errand ? undefined : slot.owner;
        resolve();
      },
    };
  }

  /** The steps that read what is new, but for the last token, which begins the writing. */
  async *#unread(
    sequence: LlamaContextSequence,
    tokens: Token[],
  ): AsyncIterable<() => Promise<void>> {
    const context = tokens.slice(0, -1);
    await sequence.adaptStateToTokens(context, false);
    for (let from = sequence.nextTokenIndex; from < context.length; from += TOKENS_IN_A_STEP) {
      const piece = context.slice(from, from + TOKENS_IN_A_STEP);
      yield () => sequence.evaluateWithoutGeneratingNewTokens(piece);
    }
  }
}
