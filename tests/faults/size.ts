/** `npm run test:faults` sets it. `npm test` runs the same tests, small. */
export const FULL_SIZE = process.env.FAULT_SIZE === "full";

export const SEED = Number(process.env.PROPERTY_SEED ?? 8002);

export const sized = (small, full) => (FULL_SIZE ? full : small);

/** Prints what a full-size run counted, for docs/performance.md. */
export function report(subject, counts) {
  if (FULL_SIZE) {
    process.stdout.write(`${subject}: ${JSON.stringify(counts)}\n`);
  }
}
