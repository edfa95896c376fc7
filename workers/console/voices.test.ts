import { afterAll, expect, test } from "vitest";
import { verifySignature } from "../../schema/calls/signing.ts";
import { startJsonService } from "../../tests/stand-ins/json-service.ts";
import { useEdge, WEBHOOK_SECRET } from "../../tests/support/edge.ts";

const LOCAL = {
  state: "ready",
  kind: "local",
  detail: "Every model is loaded.",
  stages: [
    { stage: "detect", model: "vad", runs: "embedded", usualMs: null },
    { stage: "recognise", model: "hearer", runs: "embedded", usualMs: 400 },
    { stage: "think", model: "thinker", runs: "server", usualMs: 700 },
    { stage: "speak", model: "speaker", runs: "embedded", usualMs: 200 },
  ],
};

function answerAsHost({ method, path, headers }) {
  if (path === "/health") {
    return [200, { conversation: true, voice: "ready", voiceStatus: LOCAL }];
  }
  verifySignature([WEBHOOK_SECRET], { method, path, body: "{}" }, headers);
  return [200, { now: 1, fingerprints: { TOY_SECRET: ["abc"] }, voiceStatus: LOCAL }];
}

const hosts = [];
const edge = useEdge(async () => {
  for (const outage of [null, "hang", [401, { error: "Bad signature" }]]) {
    hosts.push(Object.assign(await startJsonService(answerAsHost), { outage }));
  }
  return { HOST_URL: hosts.map(({ url }) => url).join() };
});
afterAll(() => hosts.map((host) => host.close()));

test("an admin sees each host's voice, though one host hangs and another refuses", async () => {
  const [well, hanging, refusing] = hosts.map(({ url }) => new URL(url).host);
  expect(await edge.admin.must("GET", "/toy/admin/fleet/voices")).toEqual([
    { host: well, voice: { ...LOCAL, answerMs: 1300, advice: null } },
    { host: hanging, voice: null },
    { host: refusing, voice: null },
  ]);
});

test("a visitor is told the voice's state, and none of its details", async () => {
  expect(await edge.anyone.must("GET", "/toy/console/toy")).toEqual({
    cards: [],
    conversation: true,
    voice: "ready",
  });
});
