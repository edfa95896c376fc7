import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import { LongestFirst } from "./tests/support/longest-first.ts";

type Project = NonNullable<TestProjectInlineConfiguration["test"]>;

const SEED = "tests/support/seed.ts";

const defaults = {
  setupFiles: [SEED],
  maxWorkers: 1,
  testTimeout: 60_000,
  hookTimeout: 60_000,
  expect: { poll: { timeout: 20_000, interval: 25 } },
} satisfies Project;

/** Tests that run `cheeko` itself or play audio in real time. Each file has a process of its own. */
const STACK = [
  "tests/{e2e,faults,operations,releases,runtimes,start}/**/*.test.ts",
  "tests/bridge-with-software-toy.test.ts",
  "tests/station/command.test.ts",
  "cli/{cards,migrate,models}/command.test.ts",
  // It counts the objects on the heap.
  "agent-node/voice/gemini/text.test.ts",
];

/** Many tests wait more than they compute. More workers would make real-time audio run late. */
const WORKERS = 3;

/** The projects of each npm script, which chooses them with `--mode`. A plain run is `test`. */
const SUITES: Record<string, Project[]> = {
  test: [
    {
      name: "stack",
      include: STACK,
      maxWorkers: WORKERS,
      globalSetup: ["tests/support/build-once.ts"],
    },
    {
      name: "unit",
      include: [
        "{agent-node,bench,chip-crypto,cli,console,schema,simulator,station,template,tests,workers}/**/*.test.ts",
      ],
      exclude: [...STACK, "tests/{browser,interop,package,voice}/**"],
      maxWorkers: WORKERS,
      // Starting a process and loading the dependencies takes longer than most of these files do.
      isolate: false,
      setupFiles: ["tests/support/fresh-start.ts", SEED],
    },
  ],

  // Each file runs a whole stack and a Chromium.
  browser: [
    {
      name: "browser",
      include: ["tests/browser/**/*.test.ts"],
      setupFiles: [],
      testTimeout: 240_000,
      hookTimeout: 180_000,
      expect: { poll: { timeout: 30_000, interval: 50 } },
    },
  ],

  // Whole turns on the smallest real models, which are downloaded.
  voice: [
    {
      name: "voice",
      include: ["tests/voice/**/*.test.ts"],
      testTimeout: 180_000,
      hookTimeout: 1_200_000,
    },
  ],

  // The installed package, which needs the registry.
  package: [
    {
      name: "package",
      include: ["tests/package/**/*.test.ts"],
      testTimeout: 180_000,
      hookTimeout: 900_000,
    },
  ],

  // Real servers, which npm does not install.
  interop: [
    {
      name: "servers",
      include: ["tests/interop/**/*.test.ts"],
      maxConcurrency: 1,
      testTimeout: 120_000,
      hookTimeout: 120_000,
    },
    {
      name: "edge-on-sqld",
      include: ["workers/**/*.test.ts", "cli/runtime/database/hrana-server.test.ts"],
      env: { TEST_DATABASE: "sqld" },
      testTimeout: 120_000,
      hookTimeout: 120_000,
    },
  ],

  // The fault tests at full size. `npm test` runs the same files, small.
  faults: [
    {
      name: "faults",
      include: ["tests/faults/**/*.test.ts"],
      env: { FAULT_SIZE: "full" },
      testTimeout: 600_000,
    },
  ],
};

export default defineConfig(({ mode }) => {
  const suite = SUITES[mode];
  if (!suite) {
    throw new Error(`There is no suite "${mode}". Choose from ${Object.keys(SUITES).join(", ")}.`);
  }
  return {
    test: {
      sequence: { sequencer: LongestFirst },
      projects: suite.map((project) => ({ extends: false, test: { ...defaults, ...project } })),
    },
  };
});
