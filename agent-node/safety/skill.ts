import { conversationFlagged, type FlagKind } from "../../schema/events/safety.ts";
import type {
  News,
  Skill,
  SkillContext,
  SkillSource,
  TranscriptView,
} from "../conversation/skill.ts";
import { Timer } from "../platform/timer.ts";
import { withSafetyRules } from "./preamble.ts";
import { sayingFor } from "./sayings.ts";
import { type Concern, concernIn } from "./signs/concern.ts";
import { isUnfitReply } from "./unfit-reply.ts";

/** With no fragment for this long, the last word is taken to be whole. */
const SETTLE_MS = 300;
/** A child who goes on confiding needs an answer, and not the same words again. */
const REPEAT_AFTER_MS = 120_000;
const OPEN_WORD = /[\p{L}\p{M}\p{N}'’]+$/u;

export function safetySkill(): SkillSource {
  return { create: (context) => new TranscriptMonitor(context) };
}

/** Reads both transcripts as they arrive. It stops an unfit reply, and flags a child in trouble. */
class TranscriptMonitor implements Skill {
  readonly #context: SkillContext;
  readonly #childSettles: Timer;
  readonly #toySettles: Timer;
  readonly #pointedAt = new Map<Concern, number>();
  /** Copies, since the transcript may end an exchange before its last word is judged. */
  #heard = "";
  #reply = { asked: "", said: "", cleared: "" };
  #stoppedReply = false;

  constructor(context: SkillContext) {
    this.#context = context;
    this.#childSettles = new Timer(context.services.clock, context.closed);
    this.#toySettles = new Timer(context.services.clock, context.closed);
  }

  amend(prompt: string): string {
    return withSafetyRules(prompt, this.#context.config().child?.age ?? null, this.#stoppedReply);
  }

  follow(news: News): void {
    if (news.type === "withheld") {
      this.#toyWithheld(news.text);
    } else if (news.type === "transcribed" && news.speaker === "child") {
      this.#childSpoke(news.whole ?? false);
    } else if (news.type === "transcribed") {
      this.#toySpoke();
    }
  }

  /** A `whole` turn is judged at once, before any of the answer to it is heard. */
  #childSpoke(whole: boolean): void {
    const transcript = this.#context.transcript();
    if (!transcript.heard.startsWith(this.#heard)) {
      this.#flagChild(transcript);
    }
    this.#heard = transcript.heard;
    if (whole) {
      this.#childSettles.stop();
      this.#answerChild();
    } else {
      this.#awaitChild();
    }
  }

  /** A fragment may end in the middle of a word, and "ass" may yet become "assistant". */
  #toySpoke(): void {
    const { heard, said } = this.#context.transcript();
    this.#reply = { ...this.#reply, asked: heard, said };
    this.#toySettles.start(SETTLE_MS, () => this.#judgeReply(said));
    this.#judgeReply(said.replace(OPEN_WORD, ""));
  }

  /** The voice checked these words itself, and did not say them. */
  #toyWithheld(text: string): void {
    const { heard, said } = this.#context.transcript();
    this.#reply = { ...this.#reply, asked: heard, said: `${said} ${text}`.trim() };
    this.#stopReply();
  }

  /** Flags what was still unjudged. There is no one left to say anything to. */
  transcriptClosed(transcript: TranscriptView): void {
    this.#childSettles.stop();
    this.#flagChild(transcript);
    if (isUnfitReply(this.#reply.said, this.#reply.cleared)) {
      this.#flagReply(transcript);
    }
    this.#forgetReply();
  }

  /** A child is heard out: cutting in could lose what they were about to tell. */
  #awaitChild(): void {
    this.#childSettles.start(SETTLE_MS, () =>
      this.#context.floor().child === "talking" ? this.#awaitChild() : this.#answerChild(),
    );
  }

  #answerChild(): void {
    const concern = this.#flagChild(this.#context.transcript());
    const now = this.#context.services.clock.elapsed();
    if (concern && now - (this.#pointedAt.get(concern) ?? -Infinity) >= REPEAT_AFTER_MS) {
      this.#pointedAt.set(concern, now);
      this.#takeOver(concern);
    }
  }

  #flagChild(transcript: TranscriptView): Concern | undefined {
    const text = this.#heard;
    const concern = concernIn(text);
    this.#heard = "";
    if (concern) {
      this.#flag(transcript, concern, text, "");
    }
    return concern;
  }

  #judgeReply(text: string): void {
    if (isUnfitReply(text, this.#reply.cleared)) {
      this.#stopReply();
    } else {
      this.#reply.cleared = text;
    }
  }

  #stopReply(): void {
    const transcript = this.#context.transcript();
    this.#flagReply(transcript);
    this.#forgetReply();
    this.#stoppedReply = true;
    this.#takeOver("unfit-reply");
  }

  #forgetReply(): void {
    this.#toySettles.stop();
    this.#reply = { asked: "", said: "", cleared: "" };
  }

  #flagReply(transcript: TranscriptView): void {
    this.#flag(transcript, "unfit-reply", this.#reply.asked, this.#reply.said);
  }

  #flag(transcript: TranscriptView, kind: FlagKind, heard: string, said: string): void {
    const { services, toy, log } = this.#context;
    const conversationId = transcript.id();
    const words = { childText: heard || null, toyText: said || null };
    services.record(conversationFlagged, toy.mac, { conversationId, kind, ...words });
    log.warn({ conversationId }, "A conversation was flagged");
  }

  /** An unfit exchange stays in its flag, for the parent. No model, and no memory, gets it again. */
  #takeOver(kind: FlagKind): void {
    const words = sayingFor(kind, this.#context.config().character.language);
    this.#context.overrule(words, { forget: kind === "unfit-reply" });
  }
}
