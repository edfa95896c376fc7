/** A bound on a figure itself, or on its ratio to the baseline. */
export type Target = { of: "value" | "ratio" } & ({ atLeast: number } | { atMost: number });

/** One row of the table. */
export interface Figure {
  work: string;
  unit: string;
  /** One value for each round. */
  rounds: number[];
  /** Measured in the same rounds and the same unit, so that noise touches both alike. */
  baseline?: { name: string; rounds: number[] };
  target?: Target;
}

export interface Run {
  /** How many times to measure each figure. */
  rounds: number;
  /** The folder of recordings that `--speech` names. */
  speech?: string;
  /** Tells whoever waits what is going on, or why a figure is missing. */
  note(text: string): void;
  /** Registers a clean-up. They run last first when the benchmark ends, fails or is interrupted. */
  defer(cleanUp: () => unknown): void;
}

export interface Benchmark {
  /** Selects it on the command line. */
  name: string;
  about: string;
  /** The number of rounds, unless `--rounds` gives another. */
  rounds: number;
  measure(run: Run): Promise<Figure[]>;
}

/** Measures once for each round, one after another. */
export async function inRounds<T>(run: Run, measure: (round: number) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (let round = 0; round < run.rounds; round++) {
    results.push(await measure(round));
  }
  return results;
}
