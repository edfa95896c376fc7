import { defineConfig } from "vitest/config";
import base from "./vitest.config.ts";

/** Whole turns on the smallest real models, which `npm test` leaves out because they are downloaded. */
export default defineConfig({
  test: {
    ...base.test,
    include: ["tests/voice/**/*.test.ts"],
    exclude: [],
    maxWorkers: 1,
    testTimeout: 180_000,
    hookTimeout: 1_200_000,
  },
});
