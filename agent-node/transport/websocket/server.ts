import { type IncomingMessage, type Server, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { type WebSocket, WebSocketServer } from "ws";
import type { ToyIdentity } from "../../../schema/values/toy-credentials.ts";
import { Allowance } from "../allowance.ts";
import type { Reception } from "../connection.ts";
import type { BridgeContext } from "../context.ts";
import { MAX_MESSAGE_BYTES, PACKET_RATE } from "../limits.ts";
import { WebSocketConnection } from "./connection.ts";
import { chooseSubprotocol, readHandshake } from "./handshake.ts";

const VOICE_PATH = /^\/voice\/?(?:\?|$)/;
/** How long a toy has to answer our closing frame. */
const CLOSE_TIMEOUT_MS = 1000;

export function serveWebSockets(
  { clock, log }: BridgeContext,
  reception: Reception,
  server: Server,
): { close(): Promise<void> } {
  const options = { noServer: true, maxPayload: MAX_MESSAGE_BYTES, closeTimeout: CLOSE_TIMEOUT_MS };
  const webSockets = new WebSocketServer({ ...options, handleProtocols: chooseSubprotocol });

  function upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    if (!VOICE_PATH.test(request.url ?? "")) {
      refuse(socket, 404);
      return;
    }
    const { token, mac, protocolVersion } = readHandshake(request.headers);
    const toy = reception.identify(token, mac);
    if (!toy) {
      refuse(socket, 401);
      return;
    }
    webSockets.handleUpgrade(request, socket, head, (webSocket) =>
      connect(toy, webSocket, protocolVersion),
    );
  }

  function connect(toy: ToyIdentity, socket: WebSocket, protocolVersion: unknown): void {
    const connection = new WebSocketConnection(toy, socket, clock, protocolVersion);
    const listener = reception.accept(connection);
    const frames = new Allowance(clock, PACKET_RATE);

    function admitFrame(): boolean {
      if (!frames.take()) {
        socket.terminate();
      }
      return socket.readyState === socket.OPEN;
    }

    socket.on("message", (data: Buffer, isBinary) => {
      if (!admitFrame()) {
        return;
      }
      if (isBinary) {
        frames.refund(connection.receiveAudio(data));
      } else {
        listener.message(data);
      }
    });
    socket.on("ping", admitFrame);
    socket.on("pong", admitFrame);
    socket.on("error", (error) => log.debug({ mac: toy.mac, err: error }, "A WebSocket failed"));
    socket.on("close", () => listener.closed());
  }

  server.on("upgrade", upgrade);
  return {
    close(): Promise<void> {
      server.off("upgrade", upgrade);
      return new Promise((resolve) => webSockets.close(() => resolve()));
    },
  };
}

function refuse(socket: Duplex, status: number): void {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}`;
  socket.on("error", () => socket.destroy());
  socket.end(`${head}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`, () => socket.destroy());
}
