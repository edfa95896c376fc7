import { typedTurn } from "../../../simulator/firmware/messages.ts";
import { messageOf } from "../../api/client.ts";
import { record } from "../audio/microphone.ts";
import type { Channel } from "./channel.ts";
import { CLEARED } from "./display.ts";
import { Firmware } from "./firmware.ts";
import { newIdentity } from "./identity.ts";

/** A microphone that was left open closes by itself. */
const MAX_TURN_MS = 30_000;

/** What a child can do to the toy. */
export class BrowserToy extends Firmware {
  get isReady(): boolean {
    return !["booting", "pairing", "off"].includes(this.display.phase);
  }

  get isInTurn(): boolean {
    return ["opening-microphone", "listening"].includes(this.display.phase);
  }

  async startTurn(): Promise<void> {
    this.stop();
    const signal = this.enter("opening-microphone");
    try {
      await record(signal, (frame) => this.#hear(frame));
    } catch (error) {
      this.enter("idle");
      this.show({ problem: messageOf(error), emotion: "sad" });
    }
  }

  endTurn(): void {
    if (this.display.phase === "listening") {
      this.channel?.send({ type: "listen", state: "stop" });
      this.enter("thinking");
    } else if (this.isInTurn) {
      this.enter("idle");
    }
  }

  /** No `listen start` goes before it, so the server has no reason to greet first. */
  type(text: string): void {
    this.stop();
    this.enter("thinking");
    this.#session()?.send(typedTurn(text));
  }

  tap(uid: string): void {
    this.stop();
    this.enter("thinking");
    this.show({ tappedUid: uid });
    this.connect()?.send({ type: "card_lookup", rfid_uid: uid });
  }

  skip(action: "next" | "previous"): void {
    if (this.display.phase === "playing") {
      this.packs.skip(action === "next" ? 1 : -1);
    } else {
      this.#wake();
      this.#session()?.send({ type: "playback_control", action });
    }
  }

  change(what: "character" | "mode"): void {
    this.stop();
    this.#session()?.send({ type: `${what}-change` });
  }

  /** Falls silent, and has the server do the same. */
  stop(): void {
    this.endTurn();
    if (this.channel?.hasSession && ["thinking", "speaking"].includes(this.display.phase)) {
      this.channel.send({ type: "abort", reason: "button_pressed" });
    }
    this.enter("idle");
    this.show(CLEARED);
    this.#wake();
  }

  factoryReset(): Promise<void> {
    this.identity = newIdentity();
    this.show({ lines: [], character: undefined, mode: undefined });
    return this.restart();
  }

  #wake(): void {
    this.speaker.wake();
    this.packs.wake();
    this.adjust({});
  }

  #session(): Channel | undefined {
    this.connect()?.openSession();
    return this.channel;
  }

  /** The turn begins with its first frame, so a refused microphone opens no conversation. */
  #hear(frame: Int16Array): void {
    if (this.display.phase === "opening-microphone") {
      this.show({ phase: "listening" });
      this.after(MAX_TURN_MS, () => this.endTurn());
      this.#session()?.send({ type: "listen", state: "start", mode: "manual" });
    }
    if (this.opus) {
      this.channel?.send(this.opus.encode(frame));
    }
  }
}
