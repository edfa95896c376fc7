import { Message, readJson } from "../../../simulator/firmware/messages.ts";
import { FRAME_MS, MICROPHONE_RATE } from "../audio/format.ts";
import type { Credentials } from "./boot.ts";
import type { WireLogger } from "./wire-log.ts";

const PATIENCE_MS = 10_000;

const HELLO: Message = {
  type: "hello",
  version: 1,
  transport: "websocket",
  features: { mcp: true },
  audio_params: {
    format: "opus",
    sample_rate: MICROPHONE_RATE,
    channels: 1,
    frame_duration: FRAME_MS,
  },
};

type Outgoing = Message | Uint8Array<ArrayBuffer>;

interface ChannelListener {
  note: WireLogger;
  onMessage(message: Message): void;
  onAudio(packet: Uint8Array): void;
  /** The server's reason, or `unreachable` if it never answered. */
  onClose(reason: string): void;
}

/** One WebSocket. What is sent before it opens, or before a hello is answered, waits in order. */
export class Channel {
  readonly #socket: WebSocket;
  readonly #listener: ChannelListener;
  readonly #waiting: Outgoing[] = [];
  #session?: { id?: unknown };
  /** Runs while the toy waits for the socket or for the server's hello. */
  #deadline?: ReturnType<typeof setTimeout>;

  constructor({ url, token }: Credentials, mac: string, listener: ChannelListener) {
    const deviceId = mac.replaceAll(":", "");
    this.#listener = listener;
    this.#socket = new WebSocket(url, ["cheeko", `token.${token}`, `device-id.${deviceId}`]);
    this.#socket.binaryType = "arraybuffer";
    this.#socket.onopen = () => this.#proceed();
    this.#socket.onmessage = ({ data }) => this.#receive(data);
    this.#socket.onclose = ({ reason }) => this.#lose(reason);
    listener.note("sent", "connect", { url, token });
    this.#wait();
  }

  get hasSession(): boolean {
    return this.#session !== undefined;
  }

  openSession(): void {
    if (!this.#session) {
      this.#session = {};
      this.send(HELLO);
    }
  }

  send(outgoing: Outgoing): void {
    if (this.#deadline !== undefined) {
      this.#waiting.push(outgoing);
    } else if (outgoing instanceof Uint8Array) {
      this.#socket.send(outgoing);
      this.#listener.note("sent", "Opus");
    } else {
      const message = { ...outgoing, session_id: this.#session?.id };
      this.#socket.send(JSON.stringify(message));
      this.#listener.note("sent", message.type, message);
      if (outgoing === HELLO) {
        this.#wait();
      }
    }
  }

  close(): void {
    clearTimeout(this.#deadline);
    this.#socket.onclose = null;
    this.#socket.onmessage = null;
    this.#socket.close();
  }

  #wait(): void {
    this.#deadline = setTimeout(() => this.#lose(""), PATIENCE_MS);
  }

  #proceed(): void {
    clearTimeout(this.#deadline);
    this.#deadline = undefined;
    for (const outgoing of this.#waiting.splice(0)) {
      this.send(outgoing);
    }
  }

  #receive(data: string | ArrayBuffer): void {
    if (typeof data !== "string") {
      this.#listener.note("received", "Opus");
      this.#listener.onAudio(new Uint8Array(data));
      return;
    }
    const message = readJson(Message, data);
    if (!message) {
      return;
    }
    this.#listener.note("received", message.type, message);
    if (message.type === "hello") {
      this.#session = { id: message.session_id };
      this.#proceed();
    }
    this.#listener.onMessage(message);
  }

  #lose(given: string): void {
    const reason = given || (this.#deadline === undefined ? "dropped" : "unreachable");
    this.close();
    this.#listener.note("received", "close", { reason });
    this.#listener.onClose(reason);
  }
}
