import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import { TLSSocket } from "node:tls";
import { Aedes } from "aedes";
import { Allowance } from "../allowance.ts";
import type { Broker, Reception } from "../connection.ts";
import type { BridgeContext } from "../context.ts";
import { PACKET_RATE } from "../limits.ts";
import { MQTT_TLS_PORT } from "../settings.ts";
import type { UdpServer } from "../udp/server.ts";
import { renewingCertificate } from "./certificate.ts";
import { Lobby } from "./lobby.ts";
import { PacketMeter } from "./packet-meter.ts";
import { toyRules } from "./rules.ts";

/** Finds a vanished toy that asked for no MQTT keepalive. */
const TCP_KEEPALIVE_MS = 300_000;
/** After a restart, every toy comes back at once. */
const ACCEPT_BACKLOG = 4096;
const PLAIN_PORT = 1883;

export async function startBroker(
  context: BridgeContext,
  reception: Reception,
  udp: UdpServer,
): Promise<Broker> {
  const { settings, clock, log } = context;
  const certificate = renewingCertificate(context);
  const lobby = new Lobby(clock);
  const broker = await Aedes.createBroker(toyRules(reception, udp, lobby));
  const closeBroker = (): Promise<void> => new Promise((resolve) => broker.close(resolve));

  function admit(raw: Socket): void {
    // Wrapped here and not by a TLS server, so that the lobby's limits cover the handshake too.
    const secureContext = certificate();
    const socket = secureContext ? new TLSSocket(raw, { isServer: true, secureContext }) : raw;
    lobby.enter(socket);
    broker.handle(socket);
    // The broker pulls from the socket, and each chunk passes here just before it is parsed.
    const meter = new PacketMeter(new Allowance(clock, PACKET_RATE));
    socket.on("data", (chunk: Buffer) => {
      if (!meter.admits(chunk)) {
        socket.destroy();
      }
    });
  }

  const server = createServer(
    { noDelay: true, keepAlive: true, keepAliveInitialDelay: TCP_KEEPALIVE_MS },
    admit,
  );
  try {
    const port = settings.MQTT_PORT ?? (certificate() ? MQTT_TLS_PORT : PLAIN_PORT);
    server.listen(port, settings.LISTEN_ADDRESS, ACCEPT_BACKLOG);
    await once(server, "listening");
  } catch (error) {
    await closeBroker();
    throw error;
  }
  server.on("error", (error) => log.error({ err: error }, "The MQTT listener reported an error"));

  return {
    port: (server.address() as AddressInfo).port,
    ready: true,
    async close(): Promise<void> {
      const closed = once(server.close(), "close");
      await nextTurn();
      lobby.close();
      await Promise.all([closeBroker(), closed]);
    },
  };
}
