import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { afterSilence, systemClock } from "./clock.ts";

test("silence is not concluded until datagrams that wait in a socket have been read", async () => {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  onTestFinished(() => void socket.close());
  await once(socket, "listening");
  socket.connect(socket.address().port, "127.0.0.1");
  await once(socket, "connect");
  let read = 0;
  socket.on("message", () => {
    read++;
    systemClock.countDatagram();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.1);
  });

  for (let sent = 0; sent < 150; sent++) {
    socket.send("audio");
  }
  const readByThen = await new Promise((resolve) => {
    afterSilence(systemClock, 0, () => resolve(read));
  });
  expect(readByThen).toBe(150);
});

test("a host that is never idle catches up within a few turns of its event loop", async () => {
  let turns = 0;
  let busy = true;
  (function work() {
    turns++;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    if (busy) {
      setImmediate(work);
    }
  })();

  await new Promise((resolve) => systemClock.whenCaughtUp(resolve));
  busy = false;
  expect(turns).toBeLessThan(6);
});
