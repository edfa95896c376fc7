import { expect, test } from "vitest";
import { Scheduler } from "./scheduler.ts";

test("a reply under way comes before a new turn, and a stopped request does no more", async () => {
  const scheduler = new Scheduler();
  const done = [];
  const stopped = new AbortController();
  async function request(name, urgencies, signal = new AbortController().signal) {
    const step = scheduler.stepsUntil(signal);
    for (const urgency of urgencies) {
      await step(urgency, async () => done.push(`${name} ${urgency}`));
    }
  }
  const requests = [
    request("first", ["read", "write", "write"]),
    request("memory", ["background"]),
    request("second", ["recognise", "read"]),
    request("dropped", ["speak"], stopped.signal),
    request("first", ["speak"]),
  ];
  stopped.abort();
  await Promise.allSettled(requests);
  expect(done).toEqual([
    "first read",
    "first speak",
    "first write",
    "first write",
    "second recognise",
    "second read",
    "memory background",
  ]);
});
