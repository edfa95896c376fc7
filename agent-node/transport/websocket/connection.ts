import type { WebSocket } from "ws";
import type { ToyIdentity } from "../../../schema/values/toy-credentials.ts";
import { FRAME_MS, packetMs } from "../../audio/opus.ts";
import type { CancelTimer, Clock } from "../../platform/clock.ts";
import {
  type AudioChannel,
  type AudioListener,
  isPing,
  type Reply,
  type ToyConnection,
  unusedShare,
} from "../connection.ts";
import { MAX_AUDIO_PACKET_BYTES, MAX_UNSENT_BYTES, WEBSOCKET_HELLO_TIMEOUT_MS } from "../limits.ts";
import type { Hello } from "../toy/messages.ts";
import { type FramingVersion, framingVersion, unwrapAudio, wrapAudio } from "./framing.ts";

const NORMAL_CLOSURE = 1000;
/** A close reason holds 123 bytes, and a character takes up to three. */
const MAX_REASON_LENGTH = 41;

/** A toy whose messages and audio share one WebSocket. */
export class WebSocketConnection implements ToyConnection {
  readonly toy: ToyIdentity;
  readonly #socket: WebSocket;
  readonly #clock: Clock;
  readonly #statedVersion: FramingVersion | undefined;
  #hear: ((frame: Buffer) => number) | undefined;
  #cancelHelloTimer: CancelTimer;

  constructor(toy: ToyIdentity, socket: WebSocket, clock: Clock, protocolVersion: unknown) {
    this.toy = toy;
    this.#socket = socket;
    this.#clock = clock;
    this.#statedVersion = framingVersion(protocolVersion);
    this.#cancelHelloTimer = this.#awaitHello();
  }

  send(reply: Reply): void {
    this.#write(JSON.stringify(reply));
  }

  /** Gives the share of a frame's allowance that this one left unused. */
  receiveAudio(frame: Buffer): number {
    return this.#hear?.(frame) ?? 0;
  }

  openAudio(hello: Hello, listener: AudioListener): AudioChannel {
    const version = this.#statedVersion ?? framingVersion(hello.version) ?? 1;
    let sent = 0;
    this.#cancelHelloTimer();
    this.#hear = (frame) => {
      const opus = unwrapAudio(version, frame);
      if (isPing(opus ?? frame)) {
        return 0;
      }
      if (!opus || frame.length > MAX_AUDIO_PACKET_BYTES) {
        listener.undecodable?.(opus ? "too_large" : "bad_framing");
        return 0;
      }
      if (packetMs(opus) > 0) {
        listener.packet(opus, 0);
      } else {
        listener.undecodable?.("not_opus");
      }
      return unusedShare(opus);
    };
    return {
      description: { version, transport: "websocket" },
      reachable: true,
      send: (opus) => this.#write(wrapAudio(version, opus, ++sent * FRAME_MS)),
      // TCP keeps order, so nothing is ever held back.
      flush: () => {},
      close: () => {
        this.#hear = undefined;
        this.#cancelHelloTimer = this.#awaitHello();
      },
    };
  }

  sayGoodbye(_sessionId: string | undefined, reason: string): void {
    this.#socket.close(NORMAL_CLOSURE, reason.slice(0, MAX_REASON_LENGTH));
  }

  close(): void {
    this.#cancelHelloTimer();
    this.#socket.close(NORMAL_CLOSURE);
  }

  /** Without a session there is no conversation to notice that the toy has gone quiet. */
  #awaitHello(): CancelTimer {
    return this.#clock.after(WEBSOCKET_HELLO_TIMEOUT_MS, () =>
      this.sayGoodbye(undefined, "no_hello"),
    );
  }

  #write(data: string | Buffer): void {
    if (this.#socket.bufferedAmount > MAX_UNSENT_BYTES) {
      this.#socket.terminate();
    } else {
      this.#socket.send(data);
    }
  }
}
