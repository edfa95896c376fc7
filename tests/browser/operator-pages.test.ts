import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { EdgeClient } from "../../agent-node/edge/client.ts";
import { operatorArea } from "../../console/operator/pages.tsx";
import { deliverEventsCall } from "../../schema/calls/deliver-events.ts";
import { speedOf } from "../../workers/console/voice-speed.ts";
import { newToy, uploadRelease } from "../support/boot.ts";
import { silentMp3 } from "../support/media.ts";
import { accessibilityFaults, settled, useConsole } from "./console.ts";

const { stack, open } = useConsole();
const RFID = "/toy/admin/rfid";
const MAC = "02:00:00:AA:BB:01";

/** A day's worth of talk and taps, as a host would have sent it. */
function dayOfEvents() {
  return Array.from({ length: 90 }, (_, index) => {
    const at = Date.now() - ((index * index) % 23) * 3_600_000;
    const event = (type, data) => ({ id: randomUUID(), mac: MAC, at, type, data });
    const conversationId = randomUUID();
    const usage = {
      inputTokens: 900,
      outputTokens: 300,
      totalTokens: 1200,
      modelFailures: Number(index % 30 === 0),
    };
    return [
      event("card.tapped", { outcome: index % 6 === 0 ? "unknown" : "known" }),
      event("conversation.started", { conversationId, childId: null, character: "Cheeko" }),
      event("conversation.ended", {
        conversationId,
        reason: "goodbye",
        firstAudioMs: 500 + 200 * (index % 2),
        ...usage,
      }),
    ];
  });
}

beforeAll(async () => {
  const { admin, anyone } = stack;
  await uploadRelease(stack, "demo", "1.1.0", { rollout: 100, remark: "Quieter start-up chime" });
  for (const traits of [
    { mac: MAC },
    { clientId: null },
    { version: "1.1.0" },
    { board: "mini" },
  ]) {
    await newToy(stack, traits).boot();
  }
  await admin.must("POST", "/toy/device/claim", { macAddress: MAC });
  await admin.must("PUT", "/toy/device", { macAddress: MAC, name: "<i>Mira's</i> bear" });
  const question = await admin.must("POST", `${RFID}/question`, {
    title: "Sky",
    promptText: "Why is the sky blue?",
  });
  await admin.must("POST", `${RFID}/question-pack`, {
    packCode: "WHY",
    name: "Big questions",
    questionIds: [question.id],
  });
  await admin.must("POST", `${RFID}/pack`, { packCode: "BOX", name: "Starter box" });
  await admin.must("POST", `${RFID}/series`, {
    startUid: "04CC0000",
    endUid: "04CC00FF",
    questionId: question.id,
  });
  const { path } = await admin.must("POST", "/toy/admin/media", silentMp3(400));
  await admin.must("POST", "/toy/admin/library", {
    kind: "music",
    title: "चंदा मामा",
    romanized: "Chanda Mama",
    language: "hi",
    audioUrl: path,
  });
  await anyone.get(`${RFID}/card/lookup/04DEADBEEF0001`, { "device-id": MAC });
  await anyone.get(`${RFID}/card/lookup/010000EEFFC004`);
  const { WEBHOOK_SECRET } = JSON.parse(readFileSync(join(stack.folder, "secrets.json"), "utf8"));
  const host = new EdgeClient(stack.edgeUrl, [WEBHOOK_SECRET]);
  const events = dayOfEvents().flat();
  while (events.length > 0) {
    await host.call(deliverEventsCall, { events: events.splice(0, 45) });
  }
});

test("the overview adds up what happened, and its charts answer the keyboard", async () => {
  const page = await open("/overview", { as: "admin" });
  await expect
    .poll(() => page.locator(".stat").allTextContents())
    .toEqual([
      "0 now, 0 in a session, on 1 host",
      "4 in all",
      "90 in all",
      "90 in all",
      "600 ms on average",
      "108,000 in all",
      "3 in all",
    ]);
  const chart = page.getByRole("slider", { name: "Conversations" });
  await chart.press("Home");
  expect(await chart.getAttribute("aria-valuetext")).toMatch(/: Begun 0$/);
});

test("the overview gives a local voice's stages and speed, and a failed one's cause", async () => {
  const stages = [
    { stage: "detect", model: "silero-vad", runs: "embedded", usualMs: null },
    { stage: "recognise", model: "whisper-tiny", runs: "embedded", usualMs: 900 },
    { stage: "think", model: "<b>big</b>", runs: "server", usualMs: 2400 },
    { stage: "speak", model: "en_US-ljspeech-medium", runs: "embedded", usualMs: 300 },
  ];
  const slow = { state: "ready", kind: "local", detail: "Every model is loaded.", stages };
  const failed = { state: "failed", kind: "local", detail: "The disk is full.", stages: [] };
  const data = [slow, failed, null].map((status, at) => ({
    host: `host-${at}`,
    voice: status && { ...status, ...speedOf(status) },
  }));
  const page = await open("/overview", { as: "admin" });
  await page.route("**/fleet/voices", (route) => route.fulfill({ json: { data } }));
  await page.reload();

  const voiceOf = (host) => page.getByRole("region", { name: `The voice of ${host}` });
  expect(await voiceOf("host-0").textContent()).toMatch(/begins 3\.6 s after.*LLM_BASE_URL/);
  expect(await voiceOf("host-0").locator(".facts > div").allTextContents()).toEqual([
    "Voice detection silero-vad Embedded",
    "Recognition whisper-tiny Embedded, 900\u00a0ms",
    "Language model <b>big</b> On a server, 2,400\u00a0ms",
    "Speech en_US-ljspeech-medium Embedded, 300\u00a0ms",
  ]);
  expect(await voiceOf("host-1").locator("p").allTextContents()).toEqual([
    "Local voice Failed on host-1",
    "The disk is full.",
  ]);
  await page.getByText("The host at host-2 did not say which voice it has").waitFor();
  expect(await accessibilityFaults(page, "overview with voices")).toEqual([]);
});

test("every operator page loads, and passes the accessibility check", async () => {
  const page = await open("/overview", { as: "admin" });
  const faults = [];
  for (const { path } of operatorArea.pages) {
    const query = path === "/library/search" ? "?words=chanda" : "";
    await page.goto(`/console${path.replace(":mac", MAC).replace(":id", "1")}${query}`);
    faults.push(...(await accessibilityFaults(page, path.slice(1))));
    faults.push(...(await page.getByRole("alert").allTextContents()));
  }
  expect(faults).toEqual([]);
}, 600_000);

test("100,000 cards are paged and searched, 25 rows at a time", async () => {
  const uids = Array.from(
    { length: 100_000 },
    (_, at) => `04:EE:${at.toString(16).padStart(10, "0")}`,
  );
  await stack.admin.must(
    "POST",
    `${RFID}/card/import`,
    `rfidUid,packCode\n${uids.join(",BOX\n")},BOX`,
  );
  const page = await open("/cards?code=BOX", { as: "admin" });
  await page.getByLabel("Page, of 4000").fill("4000");
  await page.keyboard.press("Enter");
  await page.getByText("99,976–100,000 of 100,000").waitFor();
  await settled(page);
  expect(await page.locator("tbody tr").count()).toBe(25);

  await page.getByLabel("UID contains").fill("00:01:86:9f");
  await expect.poll(() => page.locator("tbody code").allTextContents()).toEqual(["04EE000001869F"]);
});
