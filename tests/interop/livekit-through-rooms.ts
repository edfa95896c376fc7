import { afterAll, afterEach, expect, vi } from "vitest";
import { SoftwareToy } from "../../simulator/software-toy.ts";
import { startLiveKit } from "./livekit-server.ts";

/** Runs the tests of an end-to-end file unchanged, but with every toy put into a room. */
export async function throughRooms(importTests) {
  const livekit = await startLiveKit();
  afterAll(() => livekit.stop());
  // Each open room slows every other in LiveKit's client, so no toy outlasts its test.
  const boots = vi.spyOn(SoftwareToy.prototype, "boot");
  afterEach(() => {
    for (const toy of new Set(boots.mock.contexts)) {
      toy.powerOff();
    }
  });
  vi.doMock("../support/stack.ts", async (importOriginal) => {
    const original = await importOriginal();
    function useStack(options = {}) {
      const stack = original.useStack(async () => {
        const given = typeof options === "function" ? await options() : options;
        return { ...given, env: { ...given.env, ...livekit.settings, TOY_LINK: "livekit" } };
      });
      afterAll(() => expect(stack.output()).toContain("Serving a room"));
      return stack;
    }
    return { ...original, useStack };
  });
  await importTests();
}
