import { expect, test } from "vitest";
import { ManualClock } from "../../../tests/support/manual-clock.ts";
import { SharedTimers } from "./shared-timers.ts";

test("toys that are due together share a timer, and each can leave on its own", () => {
  const clock = new ManualClock();
  const timers = new SharedTimers(clock);
  const served = [];
  const leave = ["a", "b", "c", "d"].map((toy) =>
    timers.at(20, () => {
      served.push(toy);
      leave[3]();
    }),
  );
  leave[1]();
  expect(clock.pendingTimers).toBe(1);
  clock.advance(20);
  expect(served).toEqual(["a", "c"]);
});

test("the last to leave takes the timer along", () => {
  const clock = new ManualClock();
  new SharedTimers(clock).at(20, () => {})();
  expect(clock.pendingTimers).toBe(0);
});
