import type { Dialect } from "../dialects.ts";
import type { ListeningMode, Message } from "../firmware/messages.ts";
import type { FrameCounts } from "./counts.ts";
import { Microphone } from "./microphone.ts";
import { AudioParams } from "./opus.ts";
import type { Reply } from "./reply.ts";
import { Speaker } from "./speaker.ts";

/** Whose turn it is, as the toy sees it. */
export type TurnState = "idle" | "listening" | "speaking";

interface TurnTakingToy {
  dialect: Dialect;
  counts: FrameCounts;
  send(message: Message): void;
  sendAudio(opus: Buffer): void;
  onReply(reply: Reply): void;
}

/** The firmware's turn-taking: when the microphone is open, and when audio is played. */
export class TurnTaker {
  state: TurnState = "idle";
  mode: ListeningMode;
  readonly microphone: Microphone;
  readonly #toy: TurnTakingToy;
  /** Undefined while there is no audio channel. */
  #audio?: AudioParams;
  #speaker?: Speaker;
  #playOut?: NodeJS.Timeout;

  constructor(toy: TurnTakingToy, mode: ListeningMode) {
    this.#toy = toy;
    this.mode = mode;
    this.microphone = new Microphone(toy.sendAudio, toy.counts);
  }

  get isPlaying(): boolean {
    return this.#speaker !== undefined;
  }

  open(audio: AudioParams): void {
    this.#audio = audio;
  }

  close(): void {
    this.#audio = undefined;
    this.state = "idle";
    this.microphone.close();
    this.#finishReply();
  }

  listen(): void {
    this.state = "listening";
    if (!this.microphone.isOpen) {
      this.#toy.send({ type: "listen", state: "start", mode: this.mode });
      this.microphone.open();
    }
  }

  endTurn(): void {
    if (this.state === "listening") {
      this.state = "idle";
      this.microphone.close();
      const saysSpeechEnd = this.#toy.dialect.endOfTurn === "speech_end";
      this.#toy.send(saysSpeechEnd ? { type: "speech_end" } : { type: "listen", state: "stop" });
    }
  }

  onTts({ state, text }: Message): void {
    if (state === "start") {
      this.#startSpeaking();
    } else if (state === "stop") {
      this.#stopSpeaking();
    } else if (state === "sentence_start" && typeof text === "string") {
      this.#speaker?.reply.captions.push(text);
    }
  }

  onAudio(opus: Buffer): void {
    if (this.state === "speaking") {
      this.#speaker?.enqueue(opus);
    } else {
      this.#toy.counts.dropped++;
    }
  }

  #startSpeaking(): void {
    this.state = "speaking";
    if (this.mode !== "realtime") {
      this.microphone.close();
    }
    this.#finishReply();
    const { dialect, counts } = this.#toy;
    this.#speaker = new Speaker(this.#audio ?? AudioParams.parse({}), dialect, counts);
  }

  #stopSpeaking(): void {
    if (this.state === "speaking") {
      this.state = this.mode === "manual" || !this.#audio ? "idle" : "listening";
    }
    clearTimeout(this.#playOut);
    this.#playOut = setTimeout(() => {
      if (this.state === "listening") {
        this.listen();
      }
      this.#finishReply();
    }, this.#speaker?.remainingMs);
  }

  #finishReply(): void {
    clearTimeout(this.#playOut);
    const speaker = this.#speaker;
    this.#speaker = undefined;
    if (speaker) {
      speaker.stop();
      this.#toy.onReply(speaker.reply);
    }
  }
}
