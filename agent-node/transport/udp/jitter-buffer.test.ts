import * as fc from "fast-check";
import { expect, test } from "vitest";
import { ManualClock } from "../../../tests/support/manual-clock.ts";
import { ReorderBuffer } from "./jitter-buffer.ts";

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** Numbers are audio, `{ ping }` is not, and "wait" is 120 ms of nothing. */
function deliver(arrivals) {
  const clock = new ManualClock();
  const delivered = [];
  const reorder = new ReorderBuffer(clock, (packet) => delivered.push(packet));
  for (const arrival of arrivals) {
    if (arrival === "wait") {
      clock.advance(120);
    } else if (arrival.ping) {
      reorder.pass(arrival.ping);
    } else {
      reorder.push(arrival, arrival);
    }
  }
  return delivered;
}

test.each([
  ["in order, with no delay", [1, 2, 3], [1, 2, 3]],
  ["swapped", [2, 1, 4, 3], [1, 2, 3, 4]],
  ["repeated", [1, 1, 3, 3, 2, 1], [1, 2, 3]],
  ["lost, then too late", [1, 3, 4, "wait", 2, 5], [1, 3, 4, 5]],
  ["lost in a burst", [1, ...range(3, 19)], [1, ...range(3, 19)]],
  ["resumed after an outage", [1, 200, "wait", 201, "wait", 202], [1, 200, 201, 202]],
  ["with a huge number", [1, 0xfffffffe, 0xffffffff, "wait", 2, 3], [1, 2, 3]],
  ["with a believable wrong number", [1, 40, "wait", ...range(2, 39)], range(1, 39)],
  ["after pings with numbers of their own", [{ ping: 1 }, { ping: 2 }, 3], [3]],
  ["after a ping whose number is used again", [{ ping: 1 }, 1, 2], [1, 2]],
])("packets %s", (_name, arrivals, expected) => {
  expect(deliver(arrivals)).toEqual(expected);
});

test("any shuffle within the window comes out whole and in order", async () => {
  const shuffle = fc.shuffledSubarray([...range(1, 16), ...range(1, 16)], { minLength: 32 });
  await fc.assert(
    fc.property(shuffle, (arrivals) => void expect(deliver(arrivals)).toEqual(range(1, 16))),
  );
});
