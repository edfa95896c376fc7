import { randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { isIP, isIPv6 } from "node:net";
import type { AudioChannel, AudioListener } from "../connection.ts";
import type { BridgeContext } from "../context.ts";
import type { Hello } from "../toy/messages.ts";
import { readHeader, UdpChannel } from "./channel.ts";

/** All toys share one socket, which must hold their audio while the process is busy. */
const RECEIVE_BUFFER_BYTES = 4 * 1024 * 1024;
/** The length of a toy's packets, unless its hello states another. */
const USUAL_FRAME_MS = 60;

/** The one socket for all MQTT toys' audio, which hands each datagram to its session's channel. */
export interface UdpServer {
  port: number;
  openChannel(hello: Hello, listener: AudioListener): AudioChannel;
  close(): Promise<void>;
}

export async function startUdpServer({ settings, clock, log }: BridgeContext): Promise<UdpServer> {
  const socket = createSocket({
    type: isIPv6(settings.LISTEN_ADDRESS) ? "udp6" : "udp4",
    // Every address here is numeric. Node's own lookup would hold each datagram for a tick.
    lookup: (address, _options, found) => found(null, address, isIP(address)),
  });
  try {
    const listening = once(socket, "listening");
    socket.bind(settings.UDP_PORT, settings.LISTEN_ADDRESS);
    await listening;
  } catch (error) {
    socket.close();
    throw error;
  }
  try {
    socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
  } catch (error) {
    log.warn({ err: error }, "The system refused a larger UDP receive buffer");
  }
  const { port } = socket.address();
  const channels = new Map<number, UdpChannel>();

  socket.on("error", (error) => log.warn({ err: error }, "The UDP socket reported an error"));
  socket.on("message", (datagram, from) => {
    clock.countDatagram();
    const header = readHeader(datagram);
    // Node throws on a send to port 0, which only a forged datagram can come from.
    if (header && from.port !== 0) {
      channels.get(header.connectionId)?.receive(header.sequence, datagram, from);
    }
  });

  function unusedId(): number {
    // Firmware may read the id from JSON as a signed 32-bit number.
    const id = randomInt(1, 2 ** 31);
    return channels.has(id) ? unusedId() : id;
  }

  return {
    port,
    openChannel(hello: Hello, listener: AudioListener): AudioChannel {
      const connectionId = unusedId();
      const channel = new UdpChannel({
        clock,
        connectionId,
        advertised: { address: settings.ADVERTISED_ADDRESS, port },
        uplinkFrameMs: hello.audio_params?.frame_duration ?? USUAL_FRAME_MS,
        listener,
        transmit: (datagram, to) => socket.send(datagram, to.port, to.address),
        unregister: () => channels.delete(connectionId),
      });
      channels.set(connectionId, channel);
      return channel;
    },
    close: () => new Promise((resolve) => socket.close(resolve)),
  };
}
