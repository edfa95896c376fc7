import { randomUUID } from "node:crypto";
import { Socket } from "node:net";
import { connect } from "mqtt";
import { sleep } from "../../../platform/clock.ts";
import type { Broker } from "../../connection.ts";
import type { BridgeContext } from "../../context.ts";
import type { ToyRegistry } from "../../toy/registry.ts";
import type { UdpServer } from "../../udp/server.ts";
import { FleetMember, HOSTS_TOPIC, UPLINK_FILTERS } from "./member.ts";
import type { Announcement } from "./ownership.ts";

/** The broker gives up on a silent host after one and a half times this. */
const KEEPALIVE_SECONDS = 10;
const RECONNECT_MS = 1000;
const CONNECT_TIMEOUT_MS = 10_000;
/** A host starts without its broker too, and is not ready until it has joined. */
const FIRST_JOIN_MS = 5000;
const FAREWELL_MS = 1000;

export async function joinOutsideBroker(
  url: string,
  context: BridgeContext,
  registry: ToyRegistry,
  udp: UdpServer,
): Promise<Broker> {
  const { clock, log } = context;
  // Whoever could guess the id could connect under it, and so throw this host off the broker.
  const host = `cheeko-host-${randomUUID()}`;
  const gone = JSON.stringify({ type: "gone", host } satisfies Announcement);
  const { protocol, hostname, port, username, password } = new URL(url);
  const broker = `${protocol}//${hostname}${port && `:${port}`}`;
  const client = connect(broker, {
    clientId: host,
    username: decodeURIComponent(username) || undefined,
    password: decodeURIComponent(password) || undefined,
    keepalive: KEEPALIVE_SECONDS,
    reconnectPeriod: RECONNECT_MS,
    reconnectOnConnackError: true,
    connectTimeout: CONNECT_TIMEOUT_MS,
    resubscribe: false,
    will: { topic: HOSTS_TOPIC, payload: gone, qos: 0, retain: false },
  });
  const member = new FleetMember({
    host,
    context,
    registry,
    udp,
    // Offline, the client keeps the goodbyes of `leave` until the broker is back.
    publish: (topic, message) => client.publish(topic, JSON.stringify(message)),
  });

  const joined = new AbortController();
  let lastCause: string | undefined;
  function report(cause: string): void {
    if (cause !== lastCause) {
      log.error({ broker, cause }, "Cannot use the broker in MQTT_URL. Trying again each second");
    }
    lastCause = cause;
  }

  client.on("error", (error) => report(error.message || error.name));
  client.on("close", () => member.leave());
  client.on("offline", () => log.warn({ broker }, "The broker is out of reach"));
  client.on("connect", () => {
    if (client.stream instanceof Socket) {
      client.stream.setNoDelay(true);
    }
    client.subscribe([HOSTS_TOPIC, ...UPLINK_FILTERS], (error) => {
      if (error) {
        report(error.message);
        client.stream.destroy();
      } else {
        lastCause = undefined;
        log.info({ broker }, "Connected to the broker");
        member.join();
      }
    });
  });
  client.on("message", (topic, payload) => {
    member.receive(topic, payload);
    if (member.ready) {
      joined.abort();
    }
  });
  await sleep(clock, FIRST_JOIN_MS, joined.signal);

  return {
    get ready(): boolean {
      return member.ready;
    },
    drain: () => member.handOver(),
    async close(): Promise<void> {
      client.removeAllListeners("message");
      member.leave();
      if (client.connected) {
        client.publish(HOSTS_TOPIC, gone);
      }
      const cancel = clock.after(FAREWELL_MS, () => client.stream.destroy());
      await client.endAsync(!client.connected);
      cancel();
    },
  };
}
