import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { choosePorts } from "./ports.ts";

const any = { protocol: "TCP", address: "127.0.0.1", port: 0, setBy: "--port" };

test("free ports differ, and are none that the system lends to outgoing connections", async () => {
  const chosen = await choosePorts({ edge: any, host: any, udp: { ...any, protocol: "UDP" } }, 0);
  const unlent = Object.values(chosen).filter((port) => port >= 11_000 && port < 30_000);
  expect(new Set(unlent).size).toBe(3);
});

test("a port that another program holds is passed over", async () => {
  const { edge: taken } = await choosePorts({ edge: any }, 0);
  const squatter = createServer().listen(taken, any.address);
  onTestFinished(() => void squatter.close());
  await once(squatter, "listening");
  expect((await choosePorts({ edge: any }, 0)).edge).not.toBe(taken);
});
