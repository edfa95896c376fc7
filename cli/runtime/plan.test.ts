import { expect, test } from "vitest";
import { outsideBrokerDefaults } from "./plan.ts";

test.each([
  ["mqtt://cheeko-host:secret@127.0.0.1:1883", "192.0.2.7:8883"],
  ["mqtts://mqtt.example.com", "mqtt.example.com:8883"],
  ["mqtt://localhost:1999", "192.0.2.7:1999"],
  ["mqtt://broker", "broker:1883"],
])("with MQTT_URL %s, toys are sent to %s", (url, endpoint) => {
  expect(outsideBrokerDefaults(url, "192.0.2.7").MQTT_ENDPOINT).toBe(endpoint);
});
