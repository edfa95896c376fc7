import type { Live } from "@google/genai";
import { WebSocket } from "ws";
import { ModelError } from "../../conversation/voice-model.ts";
import type { CancelTimer, Clock } from "../../platform/clock.ts";
import { closeFailure, upgradeFailure, withoutKey } from "./failures.ts";

const CLOSE_TIMEOUT_MS = 2000;
const MAX_FRAME_BYTES = 16 * 1024 * 1024;
/** About three minutes of audio that the service has not read. */
const MAX_UNSENT_BYTES = 8 * 1024 * 1024;

/** How the SDK asks for a WebSocket. */
export type SocketFactory = ConstructorParameters<typeof Live>[2];
type Create = SocketFactory["create"];

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * The socket under one SDK session. The SDK's own cannot be closed while it waits for setup,
 * closes without a code, and turns a frame that is not JSON into an unhandled rejection.
 */
export class GeminiSocket implements SocketFactory {
  readonly #clock: Clock;
  readonly #key: string;
  readonly #closed = Promise.withResolvers<ModelError>();
  #socket: WebSocket | undefined;
  #cause: ModelError | undefined;
  #cancelTermination: CancelTimer | undefined;

  constructor(clock: Clock, key: string) {
    this.#clock = clock;
    this.#key = key;
  }

  get closed(): Promise<ModelError> {
    return this.#closed.promise;
  }

  create(...[url, headers, callbacks]: Parameters<Create>): ReturnType<Create> {
    return {
      connect: () => this.#connect(url, headers, callbacks),
      send: (frame) => this.#send(frame),
      close: () => this.close(new ModelError("unavailable", "Closed by the SDK")),
    };
  }

  /** The first cause is the one reported. */
  close(cause: ModelError): void {
    this.#cause ??= cause;
    const socket = this.#socket;
    if (!socket) {
      this.#closed.resolve(this.#cause);
    } else if (socket.readyState !== WebSocket.CLOSED) {
      socket.close(1000);
      this.#cancelTermination ??= this.#clock.after(CLOSE_TIMEOUT_MS, () => socket.terminate());
    }
  }

  #connect(...[url, headers, callbacks]: Parameters<Create>): void {
    if (this.#cause) {
      throw this.#cause;
    }
    const socket = new WebSocket(url, {
      headers,
      maxPayload: MAX_FRAME_BYTES,
      perMessageDeflate: false,
    });
    this.#socket = socket;
    socket.on("open", callbacks.onopen);
    socket.on("message", (frame) => {
      const data = frame.toString();
      if (isJson(data)) {
        callbacks.onmessage({ data });
      } else {
        this.close(new ModelError("unavailable", "Gemini sent a frame that is not JSON"));
      }
    });
    socket.on("unexpected-response", (_request, response) => {
      this.close(upgradeFailure(response.statusCode ?? 0));
    });
    socket.on("error", (error) => {
      this.#cause ??= new ModelError("unavailable", withoutKey(error.message, this.#key));
    });
    socket.on("close", (code, reason) => {
      this.#cancelTermination?.();
      this.#cause ??= closeFailure(code, withoutKey(reason.toString(), this.#key));
      this.#closed.resolve(this.#cause);
      callbacks.onclose({ code });
    });
  }

  #send(frame: string): void {
    if (this.#socket && this.#socket.bufferedAmount > MAX_UNSENT_BYTES) {
      this.close(new ModelError("unavailable", "Gemini stopped reading"));
    } else {
      this.#socket?.send(frame);
    }
  }
}
