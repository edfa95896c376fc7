import { MQTT_TLS_PORT } from "../../agent-node/transport/settings.ts";
import type { Environment } from "./parts.ts";

const PLAIN_PORT = "1883";
const THIS_MACHINE = /^(localhost|127\.[\d.]+|\[::1\])$/;

/** What toys are told of the broker in MQTT_URL, unless the operator has set otherwise. */
export function outsideBrokerDefaults(mqttUrl: string, advertised: string): Environment {
  const { protocol, hostname, port, username } = new URL(mqttUrl);
  const machine = THIS_MACHINE.test(hostname) ? advertised : hostname;
  // A listener that wants a login is the hosts' own, and toys use the public one.
  const toysPort = username || protocol === "mqtts:" ? MQTT_TLS_PORT : port || PLAIN_PORT;
  return { MQTT_BROKER: "mosquitto", MQTT_ENDPOINT: `${machine}:${toysPort}` };
}
