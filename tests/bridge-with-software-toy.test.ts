import { expect, onTestFinished, test } from "vitest";
import { systemClock } from "../agent-node/platform/clock.ts";
import { downlinkTopic, mqttClientId, UPLINK_TOPIC } from "../schema/values/toy-credentials.ts";
import { SoftwareToy } from "../simulator/software-toy.ts";
import { lossyNetwork } from "../simulator/wire/network.ts";
import { tone, toneSequence } from "./support/audio.ts";
import { card, identity, runBridge } from "./support/bridge.ts";

const tones = (pitches, rate) => Buffer.concat(pitches.map((pitch) => tone(pitch, 480, rate)));

/** The real bridge in real time, and a toy whose boot check points at it. */
async function switchOn(options) {
  const host = await runBridge({}, systemClock);
  const { mac, token } = identity();
  const clientId = mqttClientId(mac, "one");
  const mqtt = {
    endpoint: `127.0.0.1:${host.bridge.mqttPort}`,
    client_id: clientId,
    username: "toy",
    password: token,
    publish_topic: UPLINK_TOPIC,
    subscribe_topic: downlinkTopic(clientId),
  };
  const boot = options.framing ? { websocket: { url: host.voiceUrl, token } } : { mqtt };
  host.server.on("request", (_request, response) => response.end(JSON.stringify(boot)));
  const toy = new SoftwareToy({ edgeUrl: host.voiceUrl.replace("ws", "http"), mac, ...options });
  onTestFinished(() => toy.powerOff());
  await toy.boot();
  return { ...host, toy };
}

function answer({ link }, pitches) {
  const reply = link.speak();
  reply.write(tones(pitches, 24_000));
  reply.end();
}

const network = lossyNetwork({ up: { repeatEvery: 2, reorderEvery: 3, damageEvery: 11 } });
const lossy = lossyNetwork({ up: { dropEvery: 7 } });

test.each([
  ["stock firmware in auto mode", { dialect: "stock", mode: "auto" }],
  ["Cheeko firmware", { dialect: "cheeko", mode: "manual" }],
  ["Cheeko firmware with a card reader", { dialect: "cheeko-rfid", mode: "manual" }],
  ["realtime mode and framing 2", { dialect: "stock", mode: "realtime", framing: 2 }],
  ["manual mode and framing 3", { dialect: "stock", mode: "manual", framing: 3 }],
  ["a bad network", { dialect: "stock", mode: "manual", network }],
  ["lost packets", { dialect: "stock", mode: "manual", network: lossy }],
])("a toy with %s is heard and answered", async (_name, options) => {
  const { toy, conversations } = await switchOn(options);
  await toy.say(tones([300, 500], 16_000));
  const [conversation] = conversations;
  await expect
    .poll(() => toneSequence(Buffer.concat(conversation.heard()), 16_000))
    .toEqual([300, 500]);

  answer(conversation, [700, 900]);
  const reply = await toy.nextReply();
  expect([toneSequence(reply.pcm, 24_000), reply.durationMs]).toEqual([[700, 900], 960]);
  expect(toy.counts).toMatchObject({ dropped: 0, overflowed: 0, cut: 0, malformed: 0, foreign: 0 });
});

test("a question card on an idle toy gets its spoken answer", async () => {
  const { toy, cards, conversations } = await switchOn({ dialect: "cheeko-rfid" });
  cards.set("04A1B2C3", card("04A1B2C3", "prompt"));
  expect((await toy.tap("04A1B2C3")).type).toBe("card_ai");
  await expect.poll(() => conversations[0]?.types()[0]).toBe("card");
  answer(conversations[0], [700]);
  expect(toneSequence((await toy.nextReply()).pcm, 24_000)).toEqual([700]);
});
