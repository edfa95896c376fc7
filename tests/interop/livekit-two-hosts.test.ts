import { rmSync } from "node:fs";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { startHost } from "../../agent-node/main.ts";
import { HostSettings } from "../../agent-node/settings.ts";
import { readSettings } from "../../schema/values/settings.ts";
import { GREETING, greet, pitchesOf, sing, usePlayroom } from "../e2e/playroom.ts";
import { TOY_SECRET, WEBHOOK_SECRET } from "../support/edge.ts";
import { newFolder } from "../support/stack.ts";
import { startLiveKit } from "./livekit-server.ts";

const livekit = await startLiveKit();
afterAll(() => livekit.stop());
const shared = { ...livekit.settings, TOY_SECRET, WEBHOOK_SECRET };
// The bridge has no key for the model, so whatever answers a toy is the other host.
const playroom = usePlayroom({ ...shared, HOST_ROLE: "bridge", GOOGLE_API_KEY: "" });

async function startAgent() {
  const folder = newFolder();
  const settings = readSettings(HostSettings, {
    ...shared,
    ...playroom.gemini.settings,
    HOST_ROLE: "agent",
    HOST_PORT: "0",
    EDGE_URL: playroom.stack.edgeUrl,
    LOG_LEVEL: "warn",
  });
  const host = await startHost(settings, folder);
  let closing = null;
  const close = () => (closing ??= host.close());
  onTestFinished(async () => {
    await close();
    rmSync(folder, { recursive: true });
  });
  const health = async () => (await fetch(`http://127.0.0.1:${host.ports.http}/health`)).json();
  return { close, health, drain: host.drain };
}

test("a toy on one host talks with an agent on another, and its goodbye ends the room", async () => {
  await startAgent();
  const toy = await playroom.bootToy();
  expect(pitchesOf(await greet(toy))).toEqual([GREETING]);
  expect(await sing(toy, 440, 660)).toEqual([540, 760]);
  expect(await livekit.roomsOf(toy.mac)).toHaveLength(1);
  toy.goodbye();
  await expect.poll(() => livekit.roomsOf(toy.mac)).toEqual([]);
  await expect
    .poll(() => playroom.stack.sql("select end_reason from conversations where mac = ?", [toy.mac]))
    .toEqual([{ end_reason: "goodbye" }]);
});

test("when its agent stops, a toy is told goodbye, and its next press finds another", async () => {
  const first = await startAgent();
  const toy = await playroom.bootToy();
  await greet(toy);
  await first.close();
  expect(await toy.nextMessage("goodbye")).toMatchObject({ reason: "shutdown" });
  await startAgent();
  expect(pitchesOf(await greet(toy))).toEqual([GREETING]);
});

test("an agent that is draining leaves new toys to another", async () => {
  const draining = await startAgent();
  await draining.drain();
  await expect.poll(draining.health).toMatchObject({ registered: false });
  await startAgent();
  expect(pitchesOf(await greet(await playroom.bootToy()))).toEqual([GREETING]);
});

test("with no agent, a toy is not left waiting", async () => {
  const toy = await playroom.bootToy();
  await toy.press();
  expect(await toy.nextMessage("alert")).toMatchObject({ status: "Voice trouble" });
  expect(await toy.nextMessage("goodbye")).toMatchObject({ reason: "agent_unreachable" });
  await expect.poll(() => livekit.roomsOf(toy.mac)).toEqual([]);
});
