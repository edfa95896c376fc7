import { defineConfig } from "vitest/config";
import base from "./vitest.config.ts";

const shared = {
  ...base.test,
  exclude: [],
  maxWorkers: 1,
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

/** Tests against real servers, which `npm test` leaves out because npm does not install them. */
export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...shared,
          name: "servers",
          maxConcurrency: 1,
          include: ["tests/interop/**/*.test.ts"],
        },
      },
      {
        test: {
          ...shared,
          name: "edge-on-sqld",
          include: ["workers/**/*.test.ts", "cli/runtime/database/hrana-server.test.ts"],
          env: { TEST_DATABASE: "sqld" },
        },
      },
    ],
  },
});
