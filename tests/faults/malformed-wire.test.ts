import { expect, onTestFinished, test } from "vitest";
import { HearingDecoder } from "../../agent-node/audio/opus.ts";
import { PACKET_RATE, TokenBucket } from "../../agent-node/transport/limits.ts";
import { PacketMeter } from "../../agent-node/transport/mqtt/packet-meter.ts";
import { readMessage } from "../../agent-node/transport/toy/messages.ts";
import { readHeader, seal, UdpChannel } from "../../agent-node/transport/udp/channel.ts";
import { unwrapAudio, wrapAudio } from "../../agent-node/transport/websocket/framing.ts";
import { encodeSpeech } from "../../simulator/audio/opus.ts";
import { tone } from "../support/audio.ts";
import { ManualClock } from "../support/manual-clock.ts";
import { damageBytes, damageJson, TOY_MESSAGES } from "./damage.ts";
import { fuzz } from "./fuzz.ts";

const PACKETS = encodeSpeech(tone(440, 600, 16_000));

test("UDP datagrams, down to the Opus decoder", async () => {
  const clock = new ManualClock();
  const decoder = new HearingDecoder();
  const from = { address: "127.0.0.1", port: 1 };
  let channel = null;
  let heard = 0;
  let sent = 0;
  onTestFinished(() => channel.close());
  function newSession() {
    channel?.close();
    channel = new UdpChannel({
      clock,
      connectionId: 1,
      advertised: from,
      uplinkFrameMs: 60,
      listener: { packet: (opus) => decoder.decode(opus) && heard++, reachable() {} },
      unregister() {},
    });
  }
  await fuzz("UDP datagrams", {
    damaged(random) {
      const sequence = sent++ % 200;
      if (sequence === 0) {
        newSession();
      }
      const key = Buffer.from(channel.description.udp.key, "hex");
      const sealed = (opus) => seal(key, { connectionId: 1, timestamp: 0, sequence }, opus);
      const opus = random.pick(PACKETS);
      return random.below(2)
        ? damageBytes(random, sealed(opus))
        : sealed(damageBytes(random, opus));
    },
    read(datagram) {
      const header = readHeader(datagram);
      if (header) {
        channel.receive(header.sequence, datagram, from);
      }
      return header !== undefined;
    },
  });
  expect(heard).toBeGreaterThan(0);
});

test("WebSocket frames, down to the Opus decoder", async () => {
  const decoder = new HearingDecoder();
  await fuzz("WebSocket frames", {
    damaged(random) {
      const version = random.pick([1, 2, 3]);
      return { version, frame: damageBytes(random, wrapAudio(version, random.pick(PACKETS), 60)) };
    },
    read({ version, frame }) {
      const opus = unwrapAudio(version, frame);
      return opus && decoder.decode(opus);
    },
  });
});

test("MQTT packets", async () => {
  const clock = new ManualClock();
  const publish = Buffer.concat([Buffer.of(0x30, 0x80, 1, 0, 1), Buffer.alloc(126, "a")]);
  const stream = Buffer.concat([publish, Buffer.of(0xc0, 0), publish]);
  await fuzz("MQTT packets", {
    damaged: (random) => damageBytes(random, stream),
    read: (bytes) => new PacketMeter(new TokenBucket(clock, PACKET_RATE)).admits(bytes),
  });
});

test("a toy's messages", async () => {
  await fuzz("Messages", {
    damaged: (random) => damageJson(random, random.pick(TOY_MESSAGES)),
    read: readMessage,
  });
});
