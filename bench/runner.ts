import { loadavg } from "node:os";
import type { Benchmark, Run } from "./benchmark.ts";
import { type JudgedFigure, judge } from "./verdict.ts";

export interface Result {
  name: string;
  /** The one-minute load average. A high one before the start means that the machine was busy. */
  loadAverage: { before: number; after: number };
  figures: JudgedFigure[];
  notes: string[];
  /** Why it could not finish. */
  failure?: string;
}

/** Runs one benchmark and cleans up after it, also when it fails or `interrupted` rejects. */
export async function runBenchmark(
  benchmark: Benchmark,
  options: Pick<Run, "rounds" | "speech">,
  interrupted: Promise<never>,
): Promise<Result> {
  const { name } = benchmark;
  const before = lastMinuteLoad();
  const notes: string[] = [];
  const note = (text: string): void => {
    notes.push(text);
    console.error(`${name}: ${text}`);
  };
  const ended = (): Omit<Result, "figures"> => ({
    name,
    loadAverage: { before, after: lastMinuteLoad() },
    notes,
  });

  await using cleanUps = new AsyncDisposableStack();
  const defer = (cleanUp: () => unknown): void =>
    cleanUps.defer(async () => void (await cleanUp()));
  try {
    const figures = await Promise.race([
      benchmark.measure({ ...options, note, defer }),
      interrupted,
    ]);
    return { ...ended(), figures: figures.map(judge) };
  } catch (error) {
    console.error(`${name} failed:`, error);
    return { ...ended(), figures: [], failure: String(error) };
  }
}

function lastMinuteLoad(): number {
  return Number((loadavg()[0] ?? 0).toFixed(2));
}
