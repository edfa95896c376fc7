import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { DEMO_UIDS } from "../../schema/values/demo-uids.ts";
import { identityHeaders } from "../../simulator/boot/boot-check.ts";
import { greet, sing, singBack, usePlayroom } from "../e2e/playroom.ts";
import { tone } from "../support/audio.ts";
import { chance } from "./chance.ts";
import { hostMetrics } from "./processes.ts";
import { report, sized } from "./size.ts";

const room = usePlayroom();

/** Each fault strikes one datagram in ten, at random. A late one falls one or two frames behind. */
function poorNetwork(random, counts) {
  const strikes = (fault) => random.below(10) === 0 && ++counts[fault] > 0;
  return (bytes) => {
    counts.datagrams++;
    if (strikes("lost")) {
      return [];
    }
    const delivery = { bytes, delayMs: strikes("reordered") ? 70 + random.below(80) : 0 };
    return strikes("doubled") ? [delivery, delivery] : [delivery];
  };
}

/** After a lost packet the decoder may be 10 Hz out for a moment, which is still the same note. */
function notesIn(transcript) {
  const noteOf = (pitch) => [440, 660].find((note) => Math.abs(note - pitch) <= 10) ?? pitch;
  const notes = transcript.match(/\d+/g).map(Number).map(noteOf);
  return notes.filter((note, index) => note !== notes[index - 1]);
}

test("with 10% loss, reordering and duplication both ways, every turn is understood", async () => {
  const counts = { turns: 0, datagrams: 0, lost: 0, reordered: 0, doubled: 0 };
  const [toys, turns] = [sized(2, 10), sized(1, 10)];
  // A toy drops a frame that is late as well as one that is lost, so each note must be long.
  const audio = Buffer.concat([540, 760].map((pitch) => tone(pitch, 1500, 24_000)));
  room.gemini.script(...Array(toys * turns).fill((turn) => ({ ...singBack(turn), audio })));
  const talks = Array.from({ length: toys }, async (_, number) => {
    const mode = number % 2 ? "auto" : "manual";
    const network = poorNetwork(chance(number), counts);
    const toy = await room.bootToy({ dialect: "stock", mode, network });
    onTestFinished(() => toy.powerOff());
    for (let turn = 0; turn < turns; turn++) {
      expect(await sing(toy, 440, 440, 440, 660, 660, 660)).toEqual([540, 760]);
      expect(notesIn((await toy.nextMessage("stt")).text)).toEqual([440, 660]);
      counts.turns++;
    }
  });
  await Promise.all(talks);
  expect(Math.min(counts.lost, counts.reordered, counts.doubled)).toBeGreaterThan(0);
  report("Poor network", counts);
});

/** A WebSocket with a toy's credentials, which says hello and then reads nothing. */
async function deafToy() {
  const toy = await room.bootToy({ transport: "websocket" });
  toy.powerOff();
  const { url, token } = toy.flash.websocket;
  const headers = { ...identityHeaders(toy.dialect, toy.flash), Authorization: `Bearer ${token}` };
  const socket = new WebSocket(url, { headers }).on("error", () => {});
  await once(socket, "open");
  socket.send(JSON.stringify({ type: "hello", version: 1, transport: "websocket" }));
  socket.pause();
  return socket;
}

test("a toy that stops reading is dropped, and its neighbour talks on", async () => {
  const items = Array.from({ length: 400 }, (_, number) => ({
    title: `Song ${number}`,
    audioUrl: `${room.stack.edgeUrl}/${"long".repeat(200)}/${number}.mp3`,
  }));
  const rfid_uid = await room.packCard({ contentType: "music", items });
  const neighbour = await room.bootToy();
  onTestFinished(() => neighbour.powerOff());
  await greet(neighbour);
  const deaf = await deafToy();
  onTestFinished(() => deaf.terminate());
  const connected = async () => (await hostMetrics(room.stack)).cheeko_toys_connected;
  await expect.poll(connected).toBe(2);

  function tapAndCount() {
    deaf.send(JSON.stringify({ type: "card_lookup", rfid_uid }));
    return connected();
  }
  await expect.poll(tapAndCount, { interval: 200 }).toBe(1);

  expect(await sing(neighbour, 440)).toEqual([540]);
});

test("a toy that floods the host with messages and audio starves no other", async () => {
  const neighbours = await Promise.all(Array.from({ length: sized(2, 10) }, () => room.bootToy()));
  await Promise.all(neighbours.map(greet));
  const noisy = await room.bootToy();
  await noisy.hello();
  const counts = { turns: 0, messages: 0, datagrams: 0, connections: 1 };
  let isFlooding = true;
  onTestFinished(() => {
    isFlooding = false;
  });

  async function flood() {
    for (; isFlooding; await sleep(10)) {
      if (!noisy.isConnected) {
        counts.connections++;
        await noisy.hello().catch(() => {});
      }
      for (let burst = 0; burst < 20 && noisy.isConnected; burst++) {
        noisy.send({ type: "card_lookup", rfid_uid: DEMO_UIDS.musicBox });
        noisy.connection.sendAudio(Buffer.alloc(1000, burst));
        counts.messages++;
        counts.datagrams += noisy.hasSession ? 1 : 0;
      }
    }
  }
  const flooding = flood();
  await expect.poll(() => counts.connections).toBeGreaterThan(1);
  const talks = neighbours.map(async (toy) => {
    for (let turn = 0; turn < sized(1, 10); turn++) {
      expect(await sing(toy, 440, 660)).toEqual([540, 760]);
      expect((await toy.tap(DEMO_UIDS.musicBox)).type).toBe("card_content");
      counts.turns++;
    }
  });
  await Promise.all(talks);
  isFlooding = false;
  await flooding;
  report("Noisy toy", counts);
});
