import { expect, test } from "vitest";
import { silence } from "../../tests/support/audio.ts";
import { Backlog } from "./backlog.ts";

test("a full backlog keeps its events and the latest minute of audio", () => {
  const backlog = new Backlog();
  backlog.push({ type: "listening" });
  for (let second = 1; second <= 90; second++) {
    backlog.push({ type: "audio", pcm: silence(1000, 16_000), second });
  }
  const kept = Array.from({ length: 60 }, (_, index) => index + 31);
  expect(backlog.take().map(({ type, second }) => second ?? type)).toEqual(["listening", ...kept]);
});

test("a flood of events is bounded too", () => {
  const backlog = new Backlog();
  for (let count = 0; count < 9000; count++) {
    backlog.push({ type: "greet" });
  }
  expect(backlog.items.length).toBe(8000);
});
