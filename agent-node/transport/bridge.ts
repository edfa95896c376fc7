import type { Server } from "node:http";
import type { Workshop } from "../audio/live/encoders.ts";
import type { Endpoint } from "../platform/http.ts";
import type { Services } from "../services.ts";
import type { Broker } from "./connection.ts";
import { type BridgeContext, createContext } from "./context.ts";
import { emqxHook } from "./fleet/emqx-hook.ts";
import type { OpenConversation } from "./link.ts";
import { startBroker } from "./mqtt/broker.ts";
import { Roster } from "./roster.ts";
import type { BridgeSettings } from "./settings.ts";
import { startUdpServer, type UdpServer } from "./udp/server.ts";
import { serveWebSockets } from "./websocket/server.ts";

export interface BridgeOptions {
  settings: BridgeSettings;
  services: Services;
  /** The host's HTTP server, whose upgrade requests the bridge takes. */
  server: Server;
  openConversation: OpenConversation;
  workshop: Workshop;
}

export interface Bridge {
  /** Undefined with an outside broker. */
  mqttPort: number | undefined;
  udpPort: number;
  /** Tells an outside broker whether a toy may log in. */
  authenticate: Endpoint;
  counts(): { toys: number; sessions: number };
  /** Whether a toy could begin a session here now. */
  readonly ready: boolean;
  /** Takes no new session, and leaves idle toys to other hosts. Open sessions go on. */
  drain(): void;
  /** Says goodbye to every toy and frees the ports. The HTTP server stays up. */
  close(): Promise<void>;
}

export async function startBridge(options: BridgeOptions): Promise<Bridge> {
  const { settings, services, server, openConversation, workshop } = options;
  const context = createContext(settings, services, openConversation, workshop);
  const roster = new Roster(context);
  services.onNotice((notice) => {
    if (notice.type === "toy.revoked") {
      roster.revoke(notice);
    }
  });

  const udp = await startUdpServer(context);
  const broker = await openBroker(context, roster, udp).catch(async (error: unknown) => {
    await udp.close();
    throw error;
  });
  const webSockets = serveWebSockets(context, roster, server);

  let closing: Promise<void> | undefined;
  async function close(): Promise<void> {
    roster.close();
    await Promise.all([broker.close(), webSockets.close(), udp.close()]);
  }

  return {
    mqttPort: broker.port,
    udpPort: udp.port,
    authenticate: emqxHook(roster),
    counts: () => ({ toys: roster.size, sessions: context.sessions.size }),
    get ready(): boolean {
      return broker.ready && !context.draining && !closing;
    },
    drain(): void {
      context.draining = true;
      broker.drain?.();
    },
    close: () => (closing ??= close()),
  };
}

async function openBroker(context: BridgeContext, roster: Roster, udp: UdpServer): Promise<Broker> {
  const { MQTT_URL } = context.settings;
  if (!MQTT_URL) {
    return startBroker(context, roster, udp);
  }
  const { joinOutsideBroker } = await import("./fleet/outside-broker.ts");
  return joinOutsideBroker(MQTT_URL, context, roster, udp);
}
