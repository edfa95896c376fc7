import { expect, test } from "vitest";
import { readSignedClientId } from "../../schema/values/toy-credentials.ts";
import { newToy } from "../../tests/support/boot.ts";
import { TOY_SECRET, useEdge } from "../../tests/support/edge.ts";

const edge = useEdge({ MQTT_BROKER: "mosquitto" });
const STOCK = { version: 2, application: { name: "xiaozhi", version: "2.4.2" } };

test("on Mosquitto a toy gets a signed client id, and topics named after it", async () => {
  const toy = newToy(edge);
  const { mqtt } = await toy.boot();
  expect(readSignedClientId([TOY_SECRET], mqtt.client_id)).toEqual({ mac: toy.mac, generation: 0 });
  expect(mqtt).toMatchObject({
    publish_topic: `devices/up/${mqtt.client_id}`,
    subscribe_topic: `devices/p2p/${mqtt.client_id}`,
  });

  toy.clientId = mqtt.client_id;
  expect((await toy.boot()).mqtt).toEqual(mqtt);
});

test("on Mosquitto, firmware that never subscribes is sent to the WebSocket", async () => {
  const { body } = await newToy(edge).send("/toy/ota/", STOCK);
  expect([body.mqtt, body.websocket.url]).toEqual([undefined, "ws://127.0.0.1:8003/voice"]);
});

test("on EMQX every toy publishes to the shared topic, under a signed client id", async () => {
  const toy = newToy(await edge.startIsolate({ MQTT_BROKER: "emqx" }));
  const { mqtt } = (await toy.send("/toy/ota/", STOCK)).body;
  expect([mqtt.publish_topic, readSignedClientId([TOY_SECRET], mqtt.client_id).mac]).toEqual([
    "device-server",
    toy.mac,
  ]);
});
