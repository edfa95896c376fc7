import { Message, readJson } from "../firmware/messages.ts";
import type { ConnectedToy } from "./connection.ts";

type Receiver = Pick<ConnectedToy, "onText" | "onAudio">;

/**
 * Orders what MQTT and UDP deliver at the same moment. A process that was kept waiting finds both
 * sockets full and cannot tell which filled first, as a real toy could. The server is given the
 * benefit of that doubt: such audio counts as after a `tts start` and before a `tts stop`.
 */
export class ArrivalSequencer {
  readonly #receiver: Receiver;
  readonly #texts: string[] = [];
  readonly #frames: Buffer[] = [];
  #pending?: NodeJS.Immediate;

  constructor(receiver: Receiver) {
    this.#receiver = receiver;
  }

  addText(text: string): void {
    this.#texts.push(text);
    this.#deliverSoon();
  }

  addAudio(opus: Buffer): void {
    this.#frames.push(opus);
    this.#deliverSoon();
  }

  deliver(): void {
    clearImmediate(this.#pending);
    this.#pending = undefined;
    const stop = this.#texts.findIndex(isTtsStop);
    this.#texts.splice(0, stop < 0 ? Infinity : stop).forEach(this.#receiver.onText);
    this.#frames.splice(0).forEach(this.#receiver.onAudio);
    this.#texts.splice(0).forEach(this.#receiver.onText);
  }

  discard(): void {
    this.#texts.length = 0;
    this.#frames.length = 0;
  }

  /** Two turns of the event loop, so that both sockets are read once more. */
  #deliverSoon(): void {
    this.#pending ??= setImmediate(() => {
      this.#pending = setImmediate(() => this.deliver());
    });
  }
}

function isTtsStop(text: string): boolean {
  const message = readJson(Message, text);
  return message?.type === "tts" && message.state === "stop";
}
