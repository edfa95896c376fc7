import { once } from "node:events";
import { WebSocket } from "ws";
import * as z from "zod";
import { identityHeaders } from "../boot/boot-check.ts";
import { type Message, skippable } from "../firmware/messages.ts";
import { ToyError } from "../toy-error.ts";
import { CONNECT_TIMEOUT_MS, type ConnectedToy, type Connection } from "./connection.ts";
import { Framing, unwrapFrame, wrapFrame } from "./framing.ts";

const WebSocketSettings = z.object({
  url: z.url({ protocol: /^wss?$/ }),
  token: skippable(z.string()),
  version: Framing.catch(1),
});

/** One socket for each conversation. */
export class WebSocketConnection implements Connection {
  readonly transport = "websocket";
  readonly hello: { version: Framing; transport: string };
  readonly #toy: ConnectedToy;
  readonly #settings: z.infer<typeof WebSocketSettings>;
  #socket?: WebSocket;

  constructor(toy: ConnectedToy, framing?: Framing) {
    const settings = WebSocketSettings.safeParse(toy.flash.websocket);
    if (!settings.success) {
      throw new ToyError("The toy cannot connect: the boot check gave it no usable websocket.url.");
    }
    this.#toy = toy;
    this.#settings = settings.data;
    this.hello = { version: framing ?? settings.data.version, transport: "websocket" };
  }

  get isOpen(): boolean {
    return this.#socket !== undefined && this.#socket.readyState !== WebSocket.CONNECTING;
  }

  async open(): Promise<void> {
    if (this.#socket) {
      return;
    }
    const socket = new WebSocket(this.#settings.url, {
      headers: this.#headers(),
      handshakeTimeout: CONNECT_TIMEOUT_MS,
      perMessageDeflate: false,
    });
    this.#socket = socket;
    socket.on("error", () => socket.terminate());
    socket.on("message", (data: Buffer, isBinary) => {
      if (this.#socket === socket) {
        this.#receive(data, isBinary);
      }
    });
    await once(socket, "open").catch((error: Error) => {
      this.#socket = undefined;
      throw new ToyError(`The toy could not open ${this.#settings.url}: ${error.message}.`);
    });
    socket.on("close", () => {
      if (this.#socket === socket) {
        this.#socket = undefined;
        this.#toy.onLost();
      }
    });
  }

  sendText(text: string): void {
    this.#socket?.send(text);
  }

  openAudio(hello: Message): void {
    if (hello.transport !== "websocket") {
      throw new ToyError(`The toy crashed: the server's hello lacks "transport":"websocket".`);
    }
  }

  sendAudio(opus: Buffer): void {
    this.#socket?.send(wrapFrame(this.hello.version, opus));
  }

  closeAudio(): void {
    this.#socket?.close();
    this.#socket = undefined;
  }

  close(): void {
    this.#socket?.terminate();
    this.#socket = undefined;
  }

  #receive(data: Buffer, isBinary: boolean): void {
    if (!isBinary) {
      this.#toy.onText(data.toString());
      return;
    }
    const opus = unwrapFrame(this.hello.version, data);
    if (opus) {
      this.#toy.onAudio(opus);
    } else {
      this.#toy.counts.malformed++;
    }
  }

  #headers(): Record<string, string> {
    const { token } = this.#settings;
    return {
      ...(token ? { Authorization: token.includes(" ") ? token : `Bearer ${token}` } : {}),
      "Protocol-Version": `${this.hello.version}`,
      ...identityHeaders(this.#toy.dialect, this.#toy.flash),
    };
  }
}
