import { BaseSequencer, type TestSpecification } from "vitest/node";

/**
 * One of these that started late would run on alone at the end. Files that mostly wait alternate
 * with files that mostly compute, so that the cores are neither idle nor swamped.
 */
const LONG_FILES = [
  "tests/e2e/erasure.test.ts",
  "tests/operations/doctor.test.ts",
  "tests/e2e/companion-safety.test.ts",
  "tests/faults/model.test.ts",
  "tests/e2e/toy-command.test.ts",
  "tests/e2e/companion-playback.test.ts",
  "tests/start/start.test.ts",
  "tests/faults/outages.test.ts",
  "tests/operations/stopping.test.ts",
  "tests/e2e/companion-controls.test.ts",
  "tests/runtimes/wrangler.test.ts",
  "tests/api/any-input.test.ts",
  "tests/api/access.test.ts",
  "workers/memory/mem0/mem0.test.ts",
];

function rankOf({ moduleId }: TestSpecification): number {
  const rank = LONG_FILES.findIndex((file) => moduleId.endsWith(file));
  return rank === -1 ? LONG_FILES.length : rank;
}

/** Starts each project's long files first. A fresh checkout has no earlier times to sort by. */
export class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const projects = Map.groupBy(await super.sort(files), ({ project }) => project);
    return [...projects.values()].flatMap((group) =>
      group.sort((one, other) => rankOf(one) - rankOf(other)),
    );
  }
}
