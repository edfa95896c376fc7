import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: [
      "{agent-node,bench,chip-crypto,cli,console,schema,simulator,station,template,tests,workers}/**/*.test.ts",
    ],
    exclude: ["tests/browser/**", "tests/interop/**", "tests/package/**", "tests/voice/**"],
    setupFiles: ["tests/support/seed.ts"],
    // Many tests start workerd or play audio in real time, so they wait more than they compute.
    maxWorkers: 3,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000, interval: 25 } },
  },
});
