import { expect, test } from "vitest";
import { tone } from "../../../tests/support/audio.ts";
import { decodeAll, runBridge, spokenPackets } from "../../../tests/support/bridge.ts";
import { mqttToy, udpPort } from "../../../tests/support/raw-toys.ts";
import { seal, unseal } from "./channel.ts";

const packets = spokenPackets([440, 660], 5);
const PING = Buffer.from("ping:1");

async function inSession() {
  const host = await runBridge();
  const toy = await mqttToy(host);
  const hello = await toy.hello();
  toy.send({ type: "listen", state: "start", mode: "manual" });
  await toy.settle();
  const [conversation] = host.conversations;
  const [home, elsewhere] = [udpPort(hello), udpPort(hello)];
  return {
    ...host,
    ...conversation,
    toy,
    hello,
    home,
    elsewhere,
    hears: (expected) => expect.poll(conversation.heard).toEqual(decodeAll(expected, 16_000)),
    /** Speaks one frame, and tells which address got it. */
    async replyGoesTo() {
      await toy.settle();
      conversation.link.speak().write(tone(440, 60, 24_000));
      host.clock.advance(100);
      await expect.poll(() => home.received.length + elsewhere.received.length).toBe(1);
      return home.received.length === 1 ? "home" : "elsewhere";
    },
  };
}

test("a datagram is encrypted with its own header as the counter", () => {
  const key = Buffer.from("00112233445566778899aabbccddeeff", "hex");
  const payload = Buffer.from(Array.from({ length: 20 }, (_, index) => index));
  const datagram = seal(key, { connectionId: 0x1a2b3c4d, timestamp: 60, sequence: 1 }, payload);
  expect(datagram.toString("hex")).toBe(
    "010000141a2b3c4d0000003c000000011e260b7e6c6bb0b1508a3741b5f00d79ded0a61e",
  );
  expect(unseal(key, datagram)).toEqual(payload);
});

test("damage, pings and repeats between the packets change nothing that is heard", async () => {
  const { home, hears } = await inSession();
  await home.send(0, PING);
  for (const [index, packet] of packets.entries()) {
    const good = home.seal(index + 1, packet);
    const wrongType = Buffer.concat([Buffer.of(2), good.subarray(1)]);
    const notOpus = home.seal(index + 1, Buffer.of(0, 1, 2));
    const huge = home.seal(0xffffff00 + index, packet);
    for (const datagram of [
      Buffer.of(),
      good.subarray(0, 20),
      wrongType,
      notOpus,
      huge,
      good,
      good,
    ]) {
      await home.sendRaw(datagram);
    }
  }
  await hears(packets);
});

test("junk counts as read too, since a turn's last packets may wait behind it", async () => {
  const { home, clock, hears } = await inSession();
  await home.sendRaw(Buffer.from("junk"));
  await home.send(1, packets[0]);
  await hears(packets.slice(0, 1));
  expect(clock.datagrams).toBe(2);
});

test("a packet behind a lost one is heard before the turn ends", async () => {
  const { toy, home, clock, types } = await inSession();
  toy.send({ type: "listen", state: "stop" });
  await toy.settle();
  clock.advance(170);
  await home.send(2, packets[1]);
  await expect.poll(() => clock.pendingTimers).toBe(2);
  clock.advance(10);
  expect(types()).toEqual(["listening", "audio", "speech-end"]);
});

test.each(["ping:1", "\0", ""])("a hole-punch of %j gives the address", async (punch) => {
  const { home, link, toy, replyGoesTo, heard } = await inSession();
  link.speak().end();
  await home.send(1, Buffer.from(punch));
  await expect.poll(() => toy.replies.at(-1).state).toBe("stop");
  expect([await replyGoesTo(), heard()]).toEqual(["home", []]);
});

test("replays and forgeries from elsewhere are not heard and take nothing", async () => {
  const { home, elsewhere, hello, hears, replyGoesTo } = await inSession();
  await home.send(1, PING);
  await elsewhere.send(1, PING);
  await home.send(2, ...packets.slice(0, 5));
  await elsewhere.send(2, ...packets.slice(0, 5));
  // Even a forgery that happens to decrypt to audio is followed by one that does not.
  const forger = udpPort({ udp: { ...hello.udp, key: "00".repeat(16) } });
  await elsewhere.send(7, packets[0], Buffer.of(0), packets[0]);
  await elsewhere.sendRaw(forger.seal(10, packets[0]));
  await home.send(7, ...packets.slice(5));
  await hears(packets);
  expect(await replyGoesTo()).toBe("home");
});

test("copies that overtake the toy's own packets take nothing", async () => {
  const { home, elsewhere, hears, replyGoesTo } = await inSession();
  await home.send(1, packets[0]);
  for (const [index, packet] of packets.entries()) {
    await elsewhere.send(index + 1, packet);
    await home.send(index + 1, packet);
  }
  await hears(packets);
  expect(await replyGoesTo()).toBe("home");
});

test("a forgery that comes first gives way to the toy", async () => {
  const { home, elsewhere, hears, replyGoesTo } = await inSession();
  await elsewhere.send(1, Buffer.of(0));
  await home.send(1, packets[0]);
  await hears(packets.slice(0, 1));
  expect(await replyGoesTo()).toBe("home");
});

test("when the router gives the toy a new port, nothing is lost and replies follow", async () => {
  const { home, elsewhere, hears, replyGoesTo } = await inSession();
  await home.send(1, ...packets.slice(0, 4));
  await elsewhere.send(6, packets[5]);
  await home.send(5, packets[4]);
  await elsewhere.send(7, ...packets.slice(6));
  await hears(packets);
  expect(await replyGoesTo()).toBe("elsewhere");
});

test("a new hello has a new key, and the old session's audio is not heard", async () => {
  const { toy, home, hello, conversations } = await inSession();
  const second = await toy.hello();
  toy.send({ type: "listen", state: "start" });
  await home.send(1, ...packets);
  await udpPort(second).send(1, packets[0]);
  expect(second.udp.key).not.toBe(hello.udp.key);
  await expect.poll(() => conversations.map(({ heard }) => heard().length)).toEqual([0, 1]);
});
