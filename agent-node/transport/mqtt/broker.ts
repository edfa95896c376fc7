import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import type { Duplex } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { TLSSocket } from "node:tls";
import { Aedes, type AedesOptions, type Client } from "aedes";
import {
  downlinkTopic,
  readMqttClientId,
  UPLINK_TOPIC,
} from "../../../schema/values/toy-credentials.ts";
import type { CancelTimer, Clock } from "../../platform/clock.ts";
import type { Broker, Reply } from "../connection.ts";
import type { BridgeContext } from "../context.ts";
import {
  MAX_UNAUTHENTICATED_CONNECTIONS,
  MAX_UNSENT_BYTES,
  MQTT_CONNECT_TIMEOUT_MS,
  PACKET_RATE,
  TokenBucket,
} from "../limits.ts";
import { MQTT_TLS_PORT } from "../settings.ts";
import type { ConnectedToy } from "../toy/connected-toy.ts";
import type { ToyRegistry } from "../toy/registry.ts";
import type { UdpServer } from "../udp/server.ts";
import { renewingCertificate } from "./certificate.ts";
import { mqttConnection } from "./connection.ts";
import { PacketMeter } from "./packet-meter.ts";

/** Finds a vanished toy that asked for no MQTT keepalive. */
const TCP_KEEPALIVE_MS = 300_000;
/** After a restart, every toy comes back at once. */
const ACCEPT_BACKLOG = 4096;
const PLAIN_PORT = 1883;
const MAX_CLIENT_ID_LENGTH = 200;

export async function startBroker(
  context: BridgeContext,
  registry: ToyRegistry,
  udp: UdpServer,
): Promise<Broker> {
  const { settings, clock, log } = context;
  const certificate = renewingCertificate(context);
  const pendingLogins = new PendingLogins(clock);
  const broker = await Aedes.createBroker(toyRules(registry, udp, pendingLogins));
  const closeBroker = (): Promise<void> => new Promise((resolve) => broker.close(resolve));

  function admit(raw: Socket): void {
    // Wrapped here and not by a TLS server, so that the limits on logins cover the handshake too.
    const secureContext = certificate();
    const socket = secureContext ? new TLSSocket(raw, { isServer: true, secureContext }) : raw;
    pendingLogins.add(socket);
    broker.handle(socket);
    // The broker pulls from the socket, and each chunk passes here just before it is parsed.
    const meter = new PacketMeter(new TokenBucket(clock, PACKET_RATE));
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
      pendingLogins.close();
      await Promise.all([closeBroker(), closed]);
    },
  };
}

/**
 * The broker routes nothing between clients. A toy's messages are taken as they are authorised,
 * and it may subscribe only to its own topic, to which nobody may publish.
 */
function toyRules(
  registry: ToyRegistry,
  udp: UdpServer,
  pendingLogins: PendingLogins,
): AedesOptions {
  const toys = new WeakMap<Client, ConnectedToy>();
  return {
    maxClientsIdLength: MAX_CLIENT_ID_LENGTH,
    maxInflightInbound: 16,
    preConnect(_client, packet, done): void {
      // Nothing of a connection may outlive it.
      packet.clean = true;
      packet.will = undefined;
      done(null, true);
    },
    authenticate(client, _username, password, done): void {
      const usable = client.id.length <= MAX_CLIENT_ID_LENGTH && !client.conn.destroyed;
      const claimed = usable ? readMqttClientId(client.id)?.mac : undefined;
      const toy = registry.identify(password?.toString() ?? "", claimed);
      if (toy) {
        const connection = mqttConnection(toy, udp, {
          send: (reply) => publishTo(client, reply),
          // The broker writes on the next turn of the event loop, and a goodbye may be waiting.
          close: () => setImmediate(() => client.close()),
        });
        const connected = registry.accept(connection);
        toys.set(client, connected);
        pendingLogins.remove(client.conn);
        client.conn.once("close", () => connected.disconnect());
      }
      done(null, toy !== undefined);
    },
    authorizeSubscribe(client, subscription, done): void {
      // A client id may itself hold a wildcard.
      const { topic } = subscription;
      done(null, topic === downlinkTopic(client.id) && !/[#+]/.test(topic) ? subscription : null);
    },
    authorizePublish(client, packet, done): void {
      const connected = client && !client.conn.destroyed && toys.get(client);
      if (!connected || packet.topic !== UPLINK_TOPIC) {
        done(new Error(`A toy may publish only to ${UPLINK_TOPIC}`));
        return;
      }
      packet.retain = false;
      const { payload } = packet;
      connected.receive(typeof payload === "string" ? Buffer.from(payload) : payload);
      done(null);
    },
  };
}

/** Writes straight to the client, so it arrives once whether or not the toy has subscribed. */
function publishTo(client: Client, reply: Reply): void {
  const { conn: socket, id } = client;
  if (socket.writableLength > MAX_UNSENT_BYTES) {
    socket.destroy();
  }
  if (!socket.destroyed) {
    const message = { topic: downlinkTopic(id), payload: JSON.stringify(reply) };
    client.publish(
      { cmd: "publish", ...message, qos: 0, retain: false, dup: false },
      // The broker requires a callback, and itself closes a connection whose write fails.
      () => {},
    );
  }
}

/** The sockets that have not yet logged in, bounded in number and in time. */
class PendingLogins {
  readonly #clock: Clock;
  readonly #waiting = new Map<Duplex, CancelTimer>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  add(socket: Duplex): void {
    // The oldest makes way, so that idle sockets cannot lock out toys, which log in at once.
    const [oldest] = this.#waiting.keys();
    if (oldest && this.#waiting.size >= MAX_UNAUTHENTICATED_CONNECTIONS) {
      this.remove(oldest);
      oldest.destroy();
    }
    const cancelTimeout = this.#clock.after(MQTT_CONNECT_TIMEOUT_MS, () => socket.destroy());
    this.#waiting.set(socket, cancelTimeout);
    socket.once("close", () => this.remove(socket));
  }

  remove(socket: Duplex): void {
    this.#waiting.get(socket)?.();
    this.#waiting.delete(socket);
  }

  close(): void {
    for (const socket of this.#waiting.keys()) {
      socket.destroy();
    }
  }
}
