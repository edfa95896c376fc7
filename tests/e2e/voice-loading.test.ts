import { execFileSync } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { SoftwareToy } from "../../simulator/software-toy.ts";
import { startModelHub } from "../stand-ins/model-hub.ts";
import { loudness } from "../support/audio.ts";
import { catalogueOf } from "../support/catalogue.ts";
import { startStack } from "../support/stack.ts";
import { folderWith } from "../support/tiny-models.ts";
import { speech } from "./playroom.ts";

async function startWith(hub) {
  const env = { ...hub.settings, VOICE: "auto", MODELS_DIR: folderWith() };
  const stack = await startStack({ env });
  onTestFinished(() => stack.stop());
  const toy = new SoftwareToy({ edgeUrl: stack.edgeUrl, mode: "manual" });
  onTestFinished(() => toy.powerOff());
  await toy.boot();
  return { stack, toy, health: async () => (await fetch(`${stack.hostUrl}/health`)).json() };
}

/** Every process that has not ended, as its id, its parent's id and its command line. */
function processes() {
  return execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,stat=,args="], { encoding: "utf8" })
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([pid, , state]) => pid && !state.startsWith("Z"))
    .map(([pid, parent, , ...words]) => ({ pid, parent, command: words.join(" ") }));
}

function descendantsOf(ancestor, all = processes()) {
  return all
    .filter(({ parent }) => parent === `${ancestor}`)
    .flatMap((child) => [child, ...descendantsOf(child.pid, all)]);
}

async function expectCleanStop(stack, started) {
  expect((await stack.end()).code).toBe(0);
  const ids = started.map(({ pid }) => pid);
  await expect.poll(() => processes().filter(({ pid }) => ids.includes(pid))).toEqual([]);
}

async function expectToBeTold(toy, message) {
  await toy.say(speech(440));
  expect((await toy.nextMessage("alert")).message).toBe(message);
  const reply = await toy.nextReply();
  expect(reply.text).toBe(message);
  expect(loudness(reply.pcm)).toBeGreaterThan(0.03);
}

test("while the hub is slow, toys boot, cards work, and a child is told to wait", async () => {
  const hub = await startModelHub();
  onTestFinished(hub.close);
  hub.held = new Promise(() => {});
  const { stack, toy, health } = await startWith(hub);
  await expect.poll(() => hub.requests.length).toBe(1);
  expect(await health()).toMatchObject({ status: "ok", voice: "loading", conversation: false });

  await expectToBeTold(
    toy,
    "I am still getting my voice ready. Please try again in a few minutes.",
  );
  const catalogue = catalogueOf(stack);
  const rfidUid = "04E2E000000001";
  await catalogue.card({ rfidUid, contentPackId: await catalogue.contentPack() });
  await toy.tap(rfidUid);
  expect((await toy.nextMessage("card_content")).rfid_uid).toBe(rfidUid);

  const started = descendantsOf(stack.pid);
  expect(started.filter(({ command }) => command.includes("engine-process"))).toHaveLength(1);
  await expectCleanStop(stack, started);
  expect(stack.output()).not.toContain("The voice cannot start");
});

test("with no way to the hub, the operator gets one message and the child an apology", async () => {
  const hub = await startModelHub();
  await hub.close();
  const { stack, toy, health } = await startWith(hub);
  const cause = `${new URL(hub.url).host} cannot be reached (ECONNREFUSED). Check the network`;
  await expect.poll(health).toMatchObject({
    status: "ok",
    voice: "failed",
    voiceStatus: { detail: expect.stringContaining(cause) },
  });
  await expectToBeTold(toy, "I can't talk yet: the server could not load my voice.");

  await expectCleanStop(stack, descendantsOf(stack.pid));
  const lines = stack.output().split("\n");
  expect(lines.filter((line) => line.includes(cause))).toEqual([
    expect.stringContaining("The voice cannot start"),
    // This one says which toy was let down.
    expect.stringContaining(toy.mac),
  ]);
});
