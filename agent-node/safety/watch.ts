import { conversationFlagged, type FlagKind } from "../../schema/events/safety.ts";
import type { Stage } from "../conversation/skill.ts";
import type { Transcript } from "../conversation/transcript.ts";
import { Timer } from "../platform/timer.ts";
import { sayingFor } from "./sayings.ts";
import { type Concern, concernIn } from "./signs/concern.ts";
import { isUnfitReply } from "./unfit-reply.ts";

/** With no fragment for this long, the last word is taken to be whole. */
const SETTLE_MS = 300;
/** A child who goes on confiding needs an answer, and not the same words again. */
const REPEAT_AFTER_MS = 120_000;
const OPEN_WORD = /[\p{L}\p{M}\p{N}'’]+$/u;

/** Reads both transcripts as they arrive. It stops an unfit reply, and flags a child in trouble. */
export class Watch {
  readonly #stage: Stage;
  readonly #maySpeak: () => boolean;
  readonly #childSettles: Timer;
  readonly #toySettles: Timer;
  readonly #pointedAt = new Map<Concern, number>();
  /** Copies, since the transcript may end an exchange before its last word is judged. */
  #heard = "";
  #reply = { asked: "", said: "", cleared: "" };
  #stoppedReply = false;

  constructor(stage: Stage, maySpeak: () => boolean) {
    this.#stage = stage;
    this.#maySpeak = maySpeak;
    this.#childSettles = new Timer(stage.services.clock, stage.link.closed);
    this.#toySettles = new Timer(stage.services.clock, stage.link.closed);
  }

  get stoppedReply(): boolean {
    return this.#stoppedReply;
  }

  /** A `whole` turn is judged at once, before any of the answer to it is heard. */
  childSpoke(whole: boolean): void {
    const transcript = this.#stage.transcript();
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
  toySpoke(): void {
    const { heard, said } = this.#stage.transcript();
    this.#reply = { ...this.#reply, asked: heard, said };
    this.#toySettles.start(SETTLE_MS, () => this.#judgeReply(said));
    this.#judgeReply(said.replace(OPEN_WORD, ""));
  }

  /** The voice checked these words itself, and did not say them. */
  toyWithheld(text: string): void {
    const { heard, said } = this.#stage.transcript();
    this.#reply = { ...this.#reply, asked: heard, said: `${said} ${text}`.trim() };
    this.#stopReply();
  }

  /** Flags what was still unjudged. There is no one left to say anything to. */
  finish(transcript: Transcript): void {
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
      this.#stage.dialogue.ears.talking ? this.#awaitChild() : this.#answerChild(),
    );
  }

  #answerChild(): void {
    const concern = this.#flagChild(this.#stage.transcript());
    const now = this.#stage.services.clock.elapsed();
    if (concern && now - (this.#pointedAt.get(concern) ?? -Infinity) >= REPEAT_AFTER_MS) {
      this.#pointedAt.set(concern, now);
      this.#takeOver(concern);
    }
  }

  #flagChild(transcript: Transcript): Concern | undefined {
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
    const transcript = this.#stage.transcript();
    this.#flagReply(transcript);
    this.#forgetReply();
    this.#stoppedReply = true;
    // The flag keeps the exchange for the parent. No model, and no memory, is given it again.
    transcript.retract();
    this.#takeOver("unfit-reply");
  }

  #forgetReply(): void {
    this.#toySettles.stop();
    this.#reply = { asked: "", said: "", cleared: "" };
  }

  #flagReply(transcript: Transcript): void {
    this.#flag(transcript, "unfit-reply", this.#reply.asked, this.#reply.said);
  }

  #flag(transcript: Transcript, kind: FlagKind, heard: string, said: string): void {
    const { services, link, log } = this.#stage;
    const { conversationId } = transcript;
    // The edge drops a flag whose conversation has not begun, and this begins it.
    transcript.say("");
    const words = { childText: heard || null, toyText: said || null };
    services.record(conversationFlagged, link.toy.mac, { conversationId, kind, ...words });
    log.warn({ conversationId }, "A conversation was flagged");
  }

  /** The model's next session is a fresh one, so it has no half-spoken reply to go on with. */
  #takeOver(kind: FlagKind): void {
    const { dialogue } = this.#stage;
    if (this.#maySpeak()) {
      dialogue.interrupt();
      dialogue.session.shut();
      dialogue.session.refresh();
      void this.#stage.say(sayingFor(kind, this.#stage.config().character.language));
    }
  }
}
