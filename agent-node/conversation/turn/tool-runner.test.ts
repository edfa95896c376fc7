import { setImmediate as nextTurn } from "node:timers/promises";
import { pino } from "pino";
import { expect, test } from "vitest";
import * as z from "zod";
import { ManualClock } from "../../../tests/support/manual-clock.ts";
import { toolFailure } from "../tool.ts";
import { ToolRunner } from "./tool-runner.ts";

const CALL = { id: "1", name: "set_volume", args: { volume: 60 } };

function runnerWith(run) {
  const clock = new ManualClock();
  const answers = [];
  const runner = new ToolRunner({
    clock,
    log: pino({ enabled: false }),
    tools: () => [{ name: "set_volume", parameters: z.object({ volume: z.int().max(100) }), run }],
    answer: (_call, result) => answers.push(result),
  });
  return { runner, clock, answers };
}

const never = () => new Promise(() => {});

test.each([
  ["works", CALL, ({ volume }) => ({ volume }), { volume: 60 }],
  ["returns nothing", CALL, () => ({}), { status: "ok" }],
  ["throws", CALL, () => JSON.parse("{"), toolFailure("That did not work.")],
  ["hangs", CALL, never, toolFailure("That took too long.")],
  ["is unknown", { ...CALL, name: "fly" }, never, toolFailure("There is no tool named fly.")],
  [
    "has bad arguments",
    { ...CALL, args: { volume: 900 } },
    never,
    toolFailure("Bad argument volume: Too big: expected number to be <=100"),
  ],
])("a call that %s is answered exactly once", async (_, call, run, answer) => {
  const { runner, clock, answers } = runnerWith(run);
  runner.start(call);
  runner.start(call);
  await nextTurn();
  clock.advance(8000);
  expect([answers, runner.busy]).toEqual([[answer], false]);
});

test("a cancelled call is stopped and not answered", async () => {
  const signals = [];
  const { runner, clock, answers } = runnerWith((_args, signal) => {
    signals.push(signal);
    return { volume: 60 };
  });
  runner.start(CALL);
  runner.cancel(CALL.id);
  await nextTurn();
  expect([answers, signals[0].aborted, clock.pendingTimers]).toEqual([[], true, 0]);
});
