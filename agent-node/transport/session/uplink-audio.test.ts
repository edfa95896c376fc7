import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { loudness } from "../../../tests/support/audio.ts";
import {
  decodeAll,
  identity,
  packetsOf,
  runBridge,
  spokenPackets,
} from "../../../tests/support/bridge.ts";
import { mqttToy, udpPort, webSocketToy } from "../../../tests/support/raw-toys.ts";

const NOT_OPUS = Buffer.from("keepalive:1");
const times = (count, value) => Array(count).fill(value);

/** A toy on real sockets, whose hello announces packets of 20 ms. */
async function inSession(transport, helloFields = {}) {
  const host = await runBridge();
  const toy = await (transport === "UDP" ? mqttToy : webSocketToy)(host);
  const hello = await toy.hello({ audio_params: { frame_duration: 20 }, ...helloFields });
  const port = hello.udp && udpPort(hello);
  let sequence = 0;
  let datagrams = 0;
  async function listen(fields) {
    toy.send({ type: "listen", ...fields });
    await toy.settle();
  }
  /** An undefined payload is one that the network loses. */
  async function send(payloads) {
    for (const payload of payloads) {
      sequence += 1;
      if (payload && port) {
        datagrams += 1;
        await port.send(sequence, payload);
      } else if (payload) {
        toy.socket.send(payload);
      }
    }
    await (port
      ? expect.poll(() => host.clock.datagrams, { interval: 1 }).toBe(datagrams)
      : toy.settle());
  }
  async function turn(payloads) {
    await listen({ state: "start", mode: "manual" });
    await send(payloads);
    await listen({ state: "stop" });
    host.clock.advance(1000);
  }
  return { ...host, ...host.conversations[0], hello, listen, send, turn };
}

describe.each(["UDP", "WebSocket"])("on %s", (transport) => {
  test.each(
    [2.5, 5, 10, 20, 40, 60, 80, 100, 120].flatMap((ms) => [
      [ms, 1],
      [ms, 2],
    ]),
  )("packets of %d ms in %i channels are heard, whatever the hello said", async (ms, channels) => {
    const { turn, heard } = await inSession(transport);
    const packets = packetsOf(times(4, ms), { channels, bitrate: 64_000 });
    await turn(packets);
    expect(heard().map((pcm) => pcm.length / 32)).toEqual(times(4, ms));
    expect(heard()).toEqual(decodeAll(packets, 16_000));
  });

  test("packets that each have another length are heard", async () => {
    const { turn, heard } = await inSession(transport);
    const packets = packetsOf([60, 2.5, 120, 20, 5, 100, 40, 10]);
    await turn(packets);
    expect(heard()).toEqual(decodeAll(packets, 16_000));
  });

  test("the longest packets at the highest bit rate are heard", async () => {
    const { turn, heard } = await inSession(transport);
    const packets = packetsOf([120, 120], { channels: 2, bitrate: 510_000 });
    await turn(packets);
    expect(packets[0].length).toBeGreaterThan(1500);
    expect(heard()).toEqual(decodeAll(packets, 16_000));
  });

  test("400 packets a second are within a toy's allowance", async () => {
    const { listen, send, clock, heard } = await inSession(transport);
    const quarterSecond = packetsOf(times(100, 2.5));
    await listen({ state: "start", mode: "auto" });
    for (let count = 0; count < 48; count++) {
      await send(quarterSecond);
      clock.advance(250);
    }
    expect(heard().length).toBe(4800);
  });

  test("pings and keep-alives among the packets are neither heard nor reported", async () => {
    const { turn, heard, logs } = await inSession(transport);
    const packets = spokenPackets([440], 6);
    const ping = Buffer.from("ping:1");
    await turn([ping, NOT_OPUS, ...packets.slice(0, 3), ping, NOT_OPUS, ...packets.slice(3)]);
    expect([heard(), logs]).toEqual([decodeAll(packets, 16_000), []]);
  });

  test("a wake word's audio that comes slowly is dropped", async () => {
    const { listen, send, clock, events } = await inSession(transport, { audio_params: {} });
    for (const packet of spokenPackets([440], 33)) {
      await send([packet]);
      clock.advance(120);
    }
    await listen({ state: "detect", text: "Wakey Bear" });
    await listen({ state: "start", mode: "auto" });
    expect(events).toEqual([
      { type: "wake-word", text: "Wakey Bear" },
      { type: "listening", mode: "auto" },
    ]);
  });

  test("a typed line is a turn", async () => {
    const { listen, events } = await inSession(transport);
    await listen({ state: "detect", text: "why do cats purr" });
    expect(events).toEqual([{ type: "typed", text: "why do cats purr" }]);
  });

  test("each turn that cannot be decoded is logged and counted once", async () => {
    const { turn, logs, undecodable } = await inSession(transport);
    await turn(times(80, NOT_OPUS));
    await turn(spokenPackets([440], 10));
    await turn(times(10, NOT_OPUS));
    expect(logs).toMatchObject(times(2, { mac: identity().mac, cause: "not_opus" }));
    expect(undecodable).toEqual(["not_opus", "not_opus"]);
  });

  test("an open microphone that sends random bytes is reported, though no turn ends", async () => {
    const { listen, send, undecodable } = await inSession(transport);
    await listen({ state: "start", mode: "auto" });
    const noise = (index) => createHash("sha512").update(String(index)).digest();
    await send(Array.from({ length: 200 }, (_, index) => noise(index)));
    expect(undecodable).toEqual(["not_opus"]);
  });

  test("packets over the size limit are reported as that", async () => {
    const { turn, undecodable } = await inSession(transport);
    await turn(times(5, Buffer.alloc(8001)));
    expect(undecodable).toEqual(["too_large"]);
  });
});

test("bare Opus from a WebSocket toy that named another framing is reported as that", async () => {
  const { turn, undecodable } = await inSession("WebSocket", { version: 3 });
  await turn(spokenPackets([440], 5));
  expect(undecodable).toEqual(["bad_framing"]);
});

test.each([20, 60])("with one %i ms datagram in twenty lost, time is kept", async (ms) => {
  const { turn, heard } = await inSession("UDP");
  await turn(packetsOf(times(60, ms)).map((packet, index) => index % 20 !== 10 && packet));
  expect(heard().map((pcm) => pcm.length / 32)).toEqual(times(60, ms));
  // The gap holds the sound that came before it, not silence.
  expect(loudness(heard()[10])).toBeGreaterThan(loudness(heard()[9]) / 2);
});

test("no more than 360 ms of one gap is concealed", async () => {
  const { turn, heard } = await inSession("UDP");
  const packets = spokenPackets([440], 6);
  await turn([...packets.slice(0, 3), ...times(500, undefined), ...packets.slice(3)]);
  expect(Buffer.concat(heard()).length / 32).toBe(6 * 60 + 360);
});

test("what was lost at the end of one turn is not concealed in the next", async () => {
  const { turn, heard } = await inSession("UDP");
  const packets = spokenPackets([440], 6);
  await turn([...packets.slice(0, 3), undefined]);
  await turn(packets.slice(3));
  expect(heard().length).toBe(6);
});

test("a hole-punch that happens to be legal Opus opens no turn", async () => {
  const { send, clock, events } = await inSession("UDP");
  await send([Buffer.of(0)]);
  clock.advance(10_000);
  expect(events).toEqual([]);
});
