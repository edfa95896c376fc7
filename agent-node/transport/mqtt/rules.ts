import type { AedesOptions, Client } from "aedes";
import {
  downlinkTopic,
  readMqttClientId,
  UPLINK_TOPIC,
} from "../../../schema/values/toy-credentials.ts";
import type { ConnectionListener, Reception } from "../connection.ts";
import type { UdpServer } from "../udp/server.ts";
import { MqttConnection } from "./connection.ts";
import type { Lobby } from "./lobby.ts";

const MAX_CLIENT_ID_LENGTH = 200;

/**
 * The broker routes nothing between clients. A toy's messages are taken as they are authorised,
 * and it may subscribe only to its own topic, to which nobody may publish.
 */
export function toyRules(reception: Reception, udp: UdpServer, lobby: Lobby): AedesOptions {
  const listeners = new WeakMap<Client, ConnectionListener>();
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
      const toy = reception.identify(password?.toString() ?? "", claimed);
      if (toy) {
        const listener = reception.accept(new MqttConnection(toy, client, udp));
        listeners.set(client, listener);
        lobby.leave(client.conn);
        client.conn.once("close", () => listener.closed());
      }
      done(null, toy !== undefined);
    },
    authorizeSubscribe(client, subscription, done): void {
      // A client id may itself hold a wildcard.
      const { topic } = subscription;
      done(null, topic === downlinkTopic(client.id) && !/[#+]/.test(topic) ? subscription : null);
    },
    authorizePublish(client, packet, done): void {
      const listener = client && !client.conn.destroyed && listeners.get(client);
      if (!listener || packet.topic !== UPLINK_TOPIC) {
        done(new Error(`A toy may publish only to ${UPLINK_TOPIC}`));
        return;
      }
      packet.retain = false;
      const { payload } = packet;
      listener.message(typeof payload === "string" ? Buffer.from(payload) : payload);
      done(null);
    },
  };
}
